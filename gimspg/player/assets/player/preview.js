// What the player shows while a slider is held: the nearest run that has been computed, whole.

import { PREVIOUS, short } from "./curves.js";
import { Timeline } from "./timeline.js";

/** @typedef {{timeline: Timeline, value: number, name: string, text: string, previous: Run[]}} Preview */

/** @param {Run} run @param {boolean} isPicture */
function resultOf({ frames, closing }, isPicture) {
  const last = frames.at(-1);
  if (!closing) return "still solving";
  if (closing.reason === "stopped") return closing.text.replace(/\.$/, "");
  if (closing.reason === "diverged") return "it diverges";
  const error = isPicture ? `PSNR ${short(last.psnr)} dB` : `RMSE ${short(last.rmse)}`;
  return `${error} at rank ${last.rank} after ${last.iteration} iterations`;
}

// `live` is the timeline of the run at the value `from`, and the slider is now held at `value`.
/** @param {import("./slider_runs.js").SliderRuns} along @param {Timeline} live @param {number} from @param {number} value @returns {Preview} */
export function previewOf(along, live, from, value) {
  const { key, lanes: moved } = along.slider;
  const shown = along.nearest(value, [from, ...along.runs.keys()]);
  const runs = shown === from ? [] : along.runs.get(shown);
  const timeline = new Timeline({ ...live.source, id: `${key} ${shown}` });
  timeline.scene = live.scene;
  timeline.lanes = live.lanes.map((lane, i) => ({ ...lane, ...runs[moved.indexOf(i)] }));
  const [own] = moved;
  const racer = live.lanes.length > 1 ? `${live.lanes[own].label}, ` : "";
  const which = shown === value ? along.name(shown) : `${along.name(shown)}, the nearest run computed`;
  return {
    timeline,
    value: shown,
    name: along.name(shown),
    text: `${racer}${which}: ${resultOf(timeline.lanes[own], live.scene.is_picture)}.`,
    previous: shown === from ? [] : [{ ...live.lanes[own], ...PREVIOUS, label: along.name(from) }],
  };
}
