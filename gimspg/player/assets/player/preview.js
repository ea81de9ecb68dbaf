// What the player shows while a slider is held: the nearest run that has been computed, whole.

import { GHOST, short } from "./curves.js";
import { Timeline } from "./timeline.js";

function resultOf({ frames, closing }, isPicture) {
  const last = frames.at(-1);
  if (!closing) return "still solving";
  if (closing.reason === "stopped") return closing.text.replace(/\.$/, "");
  if (closing.reason === "diverged") return "it diverges";
  const error = isPicture ? `PSNR ${short(last.psnr)} dB` : `RMSE ${short(last.rmse)}`;
  return `${error} at rank ${last.rank} after ${last.iteration} iterations`;
}

// `live` is the timeline of the run at the slider's value `from`, and the hand is at `value`.
export function previewOf(fan, live, from, value) {
  const shown = fan.nearest(value, [from, ...fan.runs.keys()]);
  const timeline = new Timeline([], `${fan.key} ${shown}`);
  const runs = shown === from ? [] : fan.runs.get(shown);
  timeline.lanes = live.lanes.map((lane, i) => {
    const run = runs[fan.lanes.indexOf(i)];
    return run ? { ...lane, ...run, opening: { ...live.opening, settings: run.settings ?? {} } } : lane;
  });
  const [own] = fan.lanes;
  const racer = live.lanes.length > 1 ? `${live.lanes[own].label}, ` : "";
  const which = shown === value ? fan.name(shown) : `${fan.name(shown)}, the nearest run computed`;
  return {
    timeline,
    value: shown,
    name: fan.name(shown),
    text: `${racer}${which}: ${resultOf(timeline.lanes[own], live.opening.is_picture)}.`,
    ghosts: shown === from ? [] : [{ ...live.lanes[own], ...GHOST, label: fan.name(from) }],
  };
}
