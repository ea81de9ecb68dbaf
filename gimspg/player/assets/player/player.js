// The player: paces the frames it is given, and lets the viewer pause, step and scrub.

import { ChartRow } from "./chart_row.js";
import { short } from "./curves.js";
import { Outcome } from "./outcome.js";
import { pictureItems } from "./picture_items.js";
import { Pictures } from "./pictures.js";
import { element } from "../figures/plot.js";
import { Readout } from "./readout.js";
import { Switches } from "./switches.js";
import { Timeline } from "./timeline.js";

const STEPS_PER_SECOND = 24;
const SPEEDS = [0.125, 0.25, 0.5, 1, 2, 4, 16];
const UNITS = { iteration: "by iterations", svds: "by SVDs", seconds: "by seconds" };
const WAITING_MS = 400;
const ICONS = {
  Play: "M7 4v16l13-8z",
  Pause: "M6 4h4v16H6zm8 0h4v16h-4z",
  "Step back": "M6 5h3v14H6zm13 0v14l-9-7z",
  "Step forward": "M15 5h3v14h-3zM5 5v14l9-7z",
  Replay: "M12 5V1L6 6l6 5V7a6 6 0 1 1-6 6H4a8 8 0 1 0 8-8z",
};
const TAKES_KEYS = "input, textarea, select, [role=slider], [role=combobox], [role=listbox], [role=grid]";

function setIcon(button, name) {
  if (button.title === name) return;
  button.title = button.ariaLabel = name;
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
}

export class Player {
  // `onSwitch` hears the switches when the viewer changes one. `lookUp` is the Readout's,
  // and `onOffer` the Outcome's.
  constructor(parent, { onSwitch = () => {}, lookUp, onOffer } = {}) {
    this.root = element("div", "gp-player", parent);
    this.root.toggleAttribute("data-panel-host");
    Object.assign(this, { moment: 0, unit: "iteration", speed: 1, playing: true, owed: 0, others: [] });
    const bar = element("div", "gp-transport", this.root);
    this.#buildTransport(bar);
    this.switches = new Switches(bar, (states) => {
      this.restyle();
      onSwitch(states);
    });
    const readout = new Readout(lookUp, () => this.pictures.read());
    this.pictures = new Pictures(this.root, {
      text: (...what) => readout.text(this.timeline, ...what),
      place: (spot) => readout.place(this.timeline, spot),
    });
    this.root.append(this.switches.scale);
    this.charts = new ChartRow(this.root, () => this.restyle());
    this.footer = element("div", "gp-footer", this.root);
    this.outcome = new Outcome(this.footer, onOffer);
    this.onKey = (event) => this.#key(event);
    document.addEventListener("keydown", this.onKey);
    this.animation = requestAnimationFrame((now) => this.#tick(now));
  }

  // The old run stays on show until the new one has a frame to put in its place.
  begin(styles, token = "") {
    const timeline = (this.coming = new Timeline(styles, token));
    this.playing = false;
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => {
      if (this.coming !== timeline) return;
      this.root.classList.add("gp-waiting");
      if (!this.previewed) this.outcome.say("", "Waiting for the server's first estimate…");
    }, WAITING_MS);
    return timeline;
  }

  receive(timeline, feed) {
    timeline.extend(feed);
    if (timeline === this.coming && timeline.ready) {
      Object.assign(this, { timeline, coming: null, moment: 0, playing: true, owed: 0 });
      this.root.classList.remove("gp-waiting");
      this.unitMenu.hidden = timeline.lanes.length < 2;
    }
    if (timeline === this.timeline) {
      this.switches.offer(timeline);
      this.outcome.showBadges(timeline.lanes.length === 1 ? timeline.lanes[0].closing?.badges : []);
    }
    this.stale = true;
  }

  // Curves to draw beside the run's own: [{key, label, colour, dash, opacity, frames, reason}].
  compareWith(others) {
    const names = (runs) => runs.map(({ key, colour, frames }) => [key, colour, frames.length]).join();
    if (names(others) !== names(this.others)) this.restyle();
    this.others = others;
  }

  // Whole runs to show in place of the film, as `previewOf` makes them, or none.
  preview(previewed) {
    if (previewed?.text === this.previewed?.text && previewed?.timeline.token === this.previewed?.timeline.token && this.timeline?.complete) return;
    this.previewed = previewed;
    this.stale = true;
  }

  // A fan's `ramp` to draw under the run's own curves, or none.
  showFan(ramp) {
    if (ramp?.key === this.ramp?.key) return;
    this.ramp = ramp;
    this.switches.showRamp(ramp);
    if (this.previewed) this.stale = true;
    else this.restyle();
  }

  replay() {
    this.#seek(0, true);
  }

  setSpeed(speed) {
    this.speedMenu.value = this.speed = speed;
  }

  restyle() {
    this.charts.forget();
    this.stale = true;
  }

  destroy() {
    cancelAnimationFrame(this.animation);
    clearTimeout(this.waiting);
    document.removeEventListener("keydown", this.onKey);
    this.charts.destroy();
    this.root.remove();
  }

  #buildTransport(bar) {
    const button = (name, action) => {
      const node = element("button", "", bar);
      setIcon(node, name);
      node.onclick = action;
      return node;
    };
    const menu = (label, options, chosen, action) => {
      const node = element("select", "", bar);
      node.ariaLabel = label;
      for (const [value, text] of options) node.add(new Option(text, value, false, value === chosen));
      node.onchange = () => {
        action(node.value);
        node.blur();
      };
      return node;
    };
    button("Replay", () => this.replay());
    button("Step back", () => this.#step(-1));
    this.playButton = button("Pause", () => this.#toggle());
    button("Step forward", () => this.#step(1));
    this.scrubber = element("input", "", bar);
    Object.assign(this.scrubber, { type: "range", min: 0, value: 0, ariaLabel: "Position in the run" });
    this.scrubber.oninput = () => this.#seek(Number(this.scrubber.value), false);
    this.counter = element("span", "gp-counter", bar);
    this.stage = element("span", "gp-doing", bar);
    this.stage.hidden = true;
    this.unitMenu = menu("Compare by", Object.entries(UNITS), this.unit, (unit) => {
      this.unit = unit;
      if (this.timeline) this.#seek(this.playing ? 0 : Infinity, this.playing);
    });
    this.unitMenu.hidden = true;
    const speeds = SPEEDS.map((speed) => [speed, speed < 1 ? `1/${1 / speed}×` : `${speed}×`]);
    this.speedMenu = menu("Speed", speeds, this.speed, (speed) => (this.speed = Number(speed)));
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { target } = event;
    const ours = this.root.contains(target) && target.tagName !== "SELECT";
    // Other controls keep the keys they use; a slider has no use for Space.
    const slider = target.matches("[role=slider], [type=range]");
    const presses = ours ? ".gp-switch, .gp-enlarge, .gp-swap, .gp-footer button" : "button, summary";
    if (event.key === " " && target.closest(presses)) return;
    if (!ours && target.closest(TAKES_KEYS) && !(slider && event.key === " ")) return;
    const action = {
      " ": () => this.#toggle(),
      ArrowLeft: () => this.#step(-1),
      ArrowRight: () => this.#step(1),
      Home: () => this.replay(),
      End: () => this.#seek(Infinity, false),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  get #atEnd() {
    return this.timeline.complete && this.moment >= this.timeline.end(this.unit);
  }

  #toggle() {
    if (this.timeline) this.#seek(this.#atEnd ? 0 : this.moment, !this.playing);
  }

  #step(count, playing = false) {
    if (this.timeline) this.#seek(this.moment + count * this.timeline.stride(this.unit), playing);
  }

  #seek(moment, playing) {
    if (!this.timeline) return;
    const reachable = Math.min(Math.max(moment, 0), this.timeline.end(this.unit));
    this.stale ||= reachable !== this.moment || playing !== this.playing;
    Object.assign(this, { moment: reachable, playing });
  }

  #tick(now) {
    this.animation = requestAnimationFrame((next) => this.#tick(next));
    // A slow frame slows the film rather than skips its first, busiest iterations.
    const elapsed = Math.min((now - (this.lastTick ?? now)) / 1000, 1.5 / STEPS_PER_SECOND);
    this.lastTick = now;
    if (this.previewed) {
      this.stale &&= this.#drawPreview();
      return;
    }
    if (!this.timeline || this.coming) return;
    if (this.playing && this.root.dataset.run === this.timeline.token) {
      this.owed += elapsed * STEPS_PER_SECOND * this.speed;
      const steps = Math.floor(this.owed);
      this.owed -= steps;
      if (steps) this.#step(steps, true);
      if (this.#atEnd) this.#seek(this.moment, false);
    }
    if (this.stale) this.#draw();
    this.stale = false;
  }

  get #view() {
    return { unit: this.unit, gap: this.switches.states.gap, others: this.others, fan: this.ramp?.curves ?? [] };
  }

  // Returns whether there is more to draw.
  #drawPreview() {
    const { timeline, value, name, text, ghosts } = this.previewed;
    const moments = timeline.at(Infinity, this.unit);
    this.pictures.show(pictureItems(timeline.opening, moments, this.switches.states), timeline.opening.aspect);
    const others = [...ghosts, ...this.others.filter((run) => !run.isGhost)];
    const isUnfinished = this.charts.trace(timeline, moments, { ...this.#view, others });
    this.scrubber.value = this.scrubber.max;
    this.counter.textContent = name;
    this.outcome.say("", text);
    this.root.dataset.preview = value;
    return isUnfinished;
  }

  #draw() {
    const { timeline, unit, moment } = this;
    const moments = timeline.at(moment, unit);
    delete this.root.dataset.preview;
    if (timeline.opening) {
      this.pictures.show(pictureItems(timeline.opening, moments, this.switches.states), timeline.opening.aspect);
      this.charts.show(timeline, moments, moment, this.#view);
    }
    const end = timeline.end(unit);
    Object.assign(this.scrubber, { max: end, step: unit === "seconds" ? "any" : 1, value: moment });
    const [now, total] = unit === "seconds" ? [short(moment), short(end)] : [moment, end];
    this.counter.textContent = `${unit === "iteration" ? "k = " : ""}${now} / ${total}${timeline.complete ? "" : "+"}`;
    // The automatic mode's curves jump wherever it turns to another model.
    this.stage.textContent = this.stage.title = moments[0].frame?.stage ?? "";
    this.stage.hidden = moments.length > 1 || !timeline.lanes[0].frames.at(-1)?.stage;
    setIcon(this.playButton, this.playing ? "Pause" : "Play");
    this.#showStatus();
    Object.assign(this.root.dataset, {
      iteration: Math.max(...moments.map(({ index }) => index)),
      run: timeline.token,
      state: timeline.complete ? "done" : "solving",
      playing: this.playing,
      lanes: moments.length,
    });
  }

  #showStatus() {
    const { lanes, complete } = this.timeline;
    const stopped = lanes.find((lane) => lane.closing?.reason === "stopped");
    const [{ frames, closing }] = lanes;
    if (!complete) this.outcome.say("", frames.at(-1)?.stage ?? "Solving…");
    else if (lanes.length === 1) this.outcome.say(closing.level, closing.text, closing.offer);
    else if (stopped) this.outcome.say("bad", `${stopped.label}: ${stopped.closing.text}`);
    else this.outcome.say("", "");
  }
}
