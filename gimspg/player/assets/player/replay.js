// A page that plays recorded runs without a server, and may have a slider over more of them.

import { Panels } from "../page/panels.js";
import { Player } from "./player.js";
import { Slider } from "./slider.js";

/** @typedef {SliderDescription & {help: string, runs: [number, Update[]][]}} RecordedSlider */
/** @typedef {{lanes: LaneStyle[], updates: Update[], slider: RecordedSlider, speed: number, switches: SwitchStates}} Replay */

// The recorded runs as a source, with the slider, if there is one, at `value`.
/** @param {Replay} recorded @param {number} [value] @returns {Source} */
export function recordedSource({ lanes, updates, slider }, value = slider?.value) {
  if (!slider) return { id: "replay", lanes, read: async () => updates };
  const runs = new Map([...slider.runs, [slider.value, slider.lanes.map((lane) => updates[lane])]]);
  const scene = updates.find(({ opening }) => opening)?.opening.scene;
  const moved = updates.map((update, i) => runs.get(value)[slider.lanes.indexOf(i)] ?? update);
  return {
    id: `replay at ${value}`,
    lanes,
    read: async () => moved.map((update) => ({ ...update, opening: { settings: update.opening?.settings ?? {}, scene } })),
    sliders: { [slider.setting]: { ...slider, value } },
    previews: async () => [...runs],
  };
}

/** @param {HTMLElement} parent @param {Replay} recorded */
export function replay(parent, recorded) {
  if (recorded.slider) {
    const { setting, symbol, help, value, values } = recorded.slider;
    const slider = new Slider(parent, { param: setting, help });
    slider.update({ label: symbol, value, stops: values });
    slider.onRelease = (chosen) => {
      slider.update({ label: symbol, value: chosen, stops: values });
      player.play(recordedSource(recorded, chosen));
    };
  }
  const player = new Player(parent);
  new Panels();
  matchMedia("(prefers-color-scheme: dark)").onchange = () => player.restyle();
  player.transport.setSpeed(recorded.speed);
  player.switches.set(recorded.switches);
  player.play(recordedSource(recorded));
}
