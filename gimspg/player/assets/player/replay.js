// A page that plays recorded runs without a server, and may have a slider over a recorded fan.

import { Fan } from "./fan.js";
import { Panels } from "../page/panels.js";
import { Player } from "./player.js";
import { previewOf } from "./preview.js";
import { Slider } from "./slider.js";

// Dragging shows each run whole, and letting go plays it, as in the app.
function addSlider(player, { lanes, feed, fan: recorded }) {
  const { setting, symbol, help, values, runs } = recorded;
  const fan = new Fan(recorded);
  const { opening } = player.timeline;
  const own = fan.lanes.map((lane) => ({ ...feed[lane], settings: feed[lane].opening?.settings }));
  fan.runs = new Map([...runs, [recorded.value, own]]);
  const feedAt = (value) =>
    feed.map((lane, i) => {
      const run = fan.runs.get(value)[fan.lanes.indexOf(i)];
      return run ? { ...run, opening: { ...opening, settings: run.settings ?? {} } } : lane;
    });

  let playing = recorded.value;
  const slider = new Slider(player.root.parentElement, { param: setting, help });
  player.root.before(slider.root);
  const place = () => slider.update({ label: symbol, value: playing, stops: values });
  place();
  addEventListener("gp-slider", ({ detail: { phase, value } }) => {
    if (phase === "moved") player.preview(previewOf(fan, player.timeline, playing, value));
    if (phase !== "released") return;
    playing = value;
    player.preview(null);
    player.receive(player.begin(lanes, fan.name(value)), feedAt(value));
    // The slider waits for this answer once it has announced its release.
    queueMicrotask(place);
  });
  player.switches.offerFan(true);
  return fan;
}

export function replay(parent, run) {
  const showFan = () => player.showFan(player.switches.states.fan ? fan?.ramp : null);
  const player = new Player(parent, { onSwitch: showFan });
  new Panels();
  matchMedia("(prefers-color-scheme: dark)").onchange = () => player.restyle();
  player.setSpeed(run.speed);
  player.switches.set(run.switches);
  player.receive(player.begin(run.lanes), run.feed);
  const fan = run.fan && player.timeline.opening && addSlider(player, run);
  showFan();
}
