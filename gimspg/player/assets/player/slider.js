// A native range input, which tells its owner only when it is let go. Meanwhile the player hears
// its "gp-slider" events. `render` and `remove` make it a component.

import { explain } from "./explanation.js";
import { element } from "../figures/plot.js";

// After this long without the server's answer, the slider goes back to what the page last said.
const PATIENCE_MS = 8000;
/** @type {WeakMap<HTMLElement, Slider>} */
const sliders = new WeakMap();

export class Slider {
  // Hears each new value on which the slider is let go, and must answer it with `update`.
  /** @type {(value: number) => void} */
  onRelease = () => {};
  // The value that was let go on, until it is answered.
  /** @type {number} */
  sent = null;

  /** @param {HTMLElement} parent @param {{help: string, param: string}} about */
  constructor(parent, { help, param }) {
    this.param = param;
    this.root = element("div", "gp-slider", parent);
    const head = element("div", "gp-slider-head", this.root);
    this.label = element("label", "", head);
    this.helpButton = element("button", "gp-help", head, "?");
    explain(this.helpButton, help);
    this.reading = element("span", "gp-slider-value", element("div", "gp-slider-above", this.root));
    this.reading.ariaHidden = "true";
    this.input = element("input", "", this.root);
    this.input.type = "range";
    this.input.id = this.label.htmlFor = `gp-slider-${param}`;
    this.note = element("div", "gp-slider-note", this.root);
    this.aborter = new AbortController();
    this.#listen();
  }

  // Without a `step`, the slider moves from one of its `stops` to the next. Under it stands
  // the `note` for its value, or while it is dragged, that of its position among the `notes`.
  /** @param {{label: string, value: number, stops: number[], step?: number, note?: string, notes?: string[]}} data */
  update(data) {
    this.data = data;
    const { label, value } = data;
    this.label.textContent = label;
    this.helpButton.ariaLabel = `Help for ${label}`;
    // A rerun that set out before the slider was let go must not move it back.
    if (this.sent == null || this.sent === value) this.#settle();
  }

  destroy() {
    if (this.hasMoved) this.#announce("released", this.data.value);
    clearTimeout(this.waiting);
    this.aborter.abort();
    this.root.remove();
  }

  #listen() {
    /** @param {EventTarget} target @param {string} types @param {() => unknown} action */
    const on = (target, types, action) => {
      for (const type of types.split(" ")) target.addEventListener(type, action, { signal: this.aborter.signal });
    };
    on(this.root, "pointerenter", () => this.#announce("pointed"));
    on(this.input, "focus", () => this.#announce("focused"));
    // A key that is held down drags too, although it fires "change" at every stop.
    on(this.input, "pointerdown keydown", () => (this.isHeld = true));
    on(this.input, "input", () => {
      this.hasMoved = true;
      this.#show(this.#value);
      this.#announce("moved", this.#value);
    });
    // A screen reader moves it with neither a pointer nor a key.
    on(this.input, "change", () => this.isHeld || this.#release());
    on(this.input, "keyup blur", () => this.#release());
    on(window, "pointerup pointercancel", () => this.#release());
    on(window, "popstate", () => this.#settle());
  }

  get #value() {
    return this.stops ? this.stops[this.input.valueAsNumber] : this.input.valueAsNumber;
  }

  #release() {
    this.isHeld = false;
    if (!this.hasMoved) return;
    this.hasMoved = false;
    const value = this.#value;
    this.#announce("released", value);
    if (value === (this.sent ?? this.data.value)) return;
    this.sent = value;
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => this.#settle(), PATIENCE_MS);
    this.onRelease(value);
  }

  // Shows what the page last said, unless the slider is being dragged.
  #settle() {
    clearTimeout(this.waiting);
    this.sent = null;
    if (this.hasMoved) return;
    const { value, stops, step } = this.data;
    this.stops = step ? null : stops;
    const range = step ? { min: stops[0], max: stops[1], step } : { min: 0, max: stops.length - 1, step: 1 };
    Object.assign(this.input, range, { value: step ? value : stops.indexOf(value) });
    this.#show(value);
  }

  /** @param {number} value */
  #show(value) {
    const { input } = this;
    const isStop = !this.stops && Number(value.toFixed(2)) === value;
    this.reading.textContent = input.ariaValueText = isStop ? value.toFixed(this.data.step >= 1 ? 0 : 2) : String(Number(value.toPrecision(3)));
    const along = input.valueAsNumber - Number(input.min);
    this.root.style.setProperty("--share", String(along / (Number(input.max) - Number(input.min))));
    this.note.textContent = (value === this.data.value ? this.data.note : this.data.notes?.[Math.round(along / Number(input.step))]) ?? "";
  }

  /** @param {SliderEvent["phase"]} phase @param {number} [value] */
  #announce(phase, value) {
    dispatchEvent(new CustomEvent("gp-slider", { detail: { param: this.param, phase, value } }));
  }
}

/** @param {Component} component */
export function render({ parentElement, data, setTriggerValue }) {
  if (!sliders.has(parentElement)) sliders.set(parentElement, new Slider(parentElement, data));
  const slider = sliders.get(parentElement);
  slider.onRelease = (value) => setTriggerValue("released", { value });
  slider.update(data);
}

/** @param {Component} component */
export function remove({ parentElement }) {
  sliders.get(parentElement)?.destroy();
  sliders.delete(parentElement);
}
