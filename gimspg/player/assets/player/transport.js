// The bar that plays, pauses, steps and scrubs, and the moment of the run that it has reached.

import { short } from "./curves.js";
import { listenToKeys } from "./keys.js";
import { element } from "../figures/plot.js";

const STEPS_PER_SECOND = 24;
const SPEEDS = [0.125, 0.25, 0.5, 1, 2, 4, 16];
const UNITS = { iteration: "by iterations", svds: "by SVDs", seconds: "by seconds" };
const ICONS = {
  Play: "M7 4v16l13-8z",
  Pause: "M6 4h4v16H6zm8 0h4v16h-4z",
  "Step back": "M6 5h3v14H6zm13 0v14l-9-7z",
  "Step forward": "M15 5h3v14h-3zM5 5v14l9-7z",
  Replay: "M12 5V1L6 6l6 5V7a6 6 0 1 1-6 6H4a8 8 0 1 0 8-8z",
};

/** @param {HTMLElement} button @param {keyof ICONS} name */
function setIcon(button, name) {
  if (button.title === name) return button;
  button.title = button.ariaLabel = name;
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
  return button;
}

export class Transport {
  /** @type {import("./timeline.js").Timeline} */
  timeline = null;
  /** @type {Unit} */
  unit = "iteration";
  moment = 0;
  speed = 1;
  playing = true;
  // The part of a step for which time has already passed.
  #partStep = 0;

  /** @param {HTMLElement} parent @param {() => void} onMove @param {AbortSignal} signal */
  constructor(parent, onMove, signal) {
    this.onMove = onMove;
    this.bar = element("div", "gp-transport", parent);
    this.#button("Replay", () => this.replay());
    this.#button("Step back", () => this.#step(-1));
    this.playButton = this.#button("Pause", () => this.#toggle());
    this.#button("Step forward", () => this.#step(1));
    this.scrubber = element("input", "", this.bar);
    Object.assign(this.scrubber, { type: "range", min: 0, value: 0, ariaLabel: "Position in the run" });
    this.scrubber.oninput = () => this.seek(this.scrubber.valueAsNumber);
    this.counter = element("span", "gp-counter", this.bar);
    this.stage = element("span", "gp-doing", this.bar);
    this.unitMenu = this.#menu("Compare by", Object.entries(UNITS), (unit) => {
      this.unit = /** @type {Unit} */ (unit);
      this.seek(this.playing ? 0 : Infinity, this.playing);
      onMove();
    });
    this.stage.hidden = this.unitMenu.hidden = true;
    const speeds = SPEEDS.map((speed) => [String(speed), speed < 1 ? `1/${1 / speed}×` : `${speed}×`]);
    this.speedMenu = this.#menu("Speed", speeds, (speed) => (this.speed = Number(speed)));
    this.setSpeed(1);
    const keys = {
      " ": () => this.#toggle(),
      ArrowLeft: () => this.#step(-1),
      ArrowRight: () => this.#step(1),
      Home: () => this.replay(),
      End: () => this.seek(Infinity),
    };
    listenToKeys(keys, this.scrubber, signal);
  }

  /** @param {import("./timeline.js").Timeline} timeline */
  start(timeline) {
    this.timeline = timeline;
    this.unitMenu.hidden = timeline.lanes.length < 2;
    this.#partStep = 0;
    this.replay();
  }

  replay() {
    this.seek(0, true);
  }

  /** @param {number} speed */
  setSpeed(speed) {
    this.speed = speed;
    this.speedMenu.value = String(speed);
  }

  get atEnd() {
    return this.timeline.complete && this.moment >= this.timeline.end(this.unit);
  }

  /** @param {number} moment */
  seek(moment, playing = false) {
    if (!this.timeline) return;
    const reachable = Math.min(Math.max(moment, 0), this.timeline.end(this.unit));
    if (reachable !== this.moment || playing !== this.playing) this.onMove();
    [this.moment, this.playing] = [reachable, playing];
  }

  /** @param {number} seconds */
  pass(seconds) {
    if (!this.playing) return;
    // A slow browser slows the playback, rather than skips the first and busiest iterations.
    this.#partStep += Math.min(seconds * STEPS_PER_SECOND, 1.5) * this.speed;
    const steps = Math.floor(this.#partStep);
    this.#partStep -= steps;
    if (steps) this.#step(steps, true);
    if (this.atEnd) this.seek(this.moment);
  }

  /** @param {Moment[]} moments */
  draw(moments) {
    const { timeline, unit, moment } = this;
    const end = timeline.end(unit);
    Object.assign(this.scrubber, { max: end, step: unit === "seconds" ? "any" : 1, value: moment });
    const [now, total] = unit === "seconds" ? [short(moment), short(end)] : [moment, end];
    this.counter.textContent = `${unit === "iteration" ? "k = " : ""}${now} / ${total}${timeline.complete ? "" : "+"}`;
    // The curves jump wherever a method turns to another stage, so the stage is named.
    this.stage.textContent = this.stage.title = moments[0].frame?.stage ?? "";
    this.stage.hidden = moments.length > 1 || !timeline.lanes[0].frames.some((frame) => frame.stage);
    setIcon(this.playButton, this.playing ? "Pause" : "Play");
  }

  /** @param {string} name */
  drawPreview(name) {
    this.scrubber.value = this.scrubber.max;
    this.counter.textContent = name;
  }

  #toggle() {
    if (this.timeline) this.seek(this.atEnd ? 0 : this.moment, !this.playing);
  }

  /** @param {number} count */
  #step(count, playing = false) {
    if (this.timeline) this.seek(this.moment + count * this.timeline.stride(this.unit), playing);
  }

  /** @param {keyof ICONS} name @param {() => void} onclick */
  #button(name, onclick) {
    return setIcon(Object.assign(element("button", "", this.bar), { onclick }), name);
  }

  /** @param {string} label @param {string[][]} options @param {(value: string) => void} onChoice */
  #menu(label, options, onChoice) {
    const menu = element("select", "", this.bar);
    menu.ariaLabel = label;
    for (const [value, text] of options) menu.add(new Option(text, value));
    menu.onchange = () => onChoice(menu.value);
    return menu;
  }
}
