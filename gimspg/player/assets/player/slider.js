// A Streamlit component: a native range input, which tells the server only when it is let go.
// Meanwhile the player hears "gp-slider" events, {param, phase, value}, whose phase is "pointed",
// "focused", "moved" or "released".

import { explain } from "./explanation.js";
import { element } from "../figures/plot.js";

// After this long without the server's answer, the slider goes back to what the page last said.
const PATIENCE_MS = 8000;
const sliders = new WeakMap();

export class Slider {
  // `onRelease` hears each new value on which the slider is let go, and `update` answers it.
  constructor(parent, { help, param }) {
    Object.assign(this, { param, onRelease: () => {} });
    this.root = element("div", "gp-slider", parent);
    const head = element("div", "gp-slider-head", this.root);
    this.label = element("label", "", head);
    this.helpButton = element("button", "gp-help", head, "?");
    explain(this.helpButton, help);
    this.reading = element("span", "gp-slider-value", element("div", "gp-slider-above", this.root));
    this.reading.ariaHidden = true;
    this.input = element("input", "", this.root);
    this.input.type = "range";
    this.input.id = this.label.htmlFor = `gp-slider-${param}`;
    this.aborter = new AbortController();
    this.#listen();
  }

  // Without a `step`, the slider moves from one of its `stops` to the next.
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
    this.onRelease(value);
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => this.#settle(), PATIENCE_MS);
  }

  // Shows what the page last said, unless a hand is moving the slider.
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

  #show(value) {
    const { input } = this;
    const isStop = !this.stops && Number(value.toFixed(2)) === value;
    this.reading.textContent = input.ariaValueText = isStop ? value.toFixed(2) : String(Number(value.toPrecision(3)));
    this.root.style.setProperty("--share", (input.value - input.min) / (input.max - input.min));
  }

  #announce(phase, value) {
    dispatchEvent(new CustomEvent("gp-slider", { detail: { param: this.param, phase, value } }));
  }
}

export function render({ parentElement, data, setTriggerValue }) {
  if (!sliders.has(parentElement)) sliders.set(parentElement, new Slider(parentElement, data));
  const slider = sliders.get(parentElement);
  slider.onRelease = (value) => setTriggerValue("released", { value });
  slider.update(data);
}

export function remove({ parentElement }) {
  sliders.get(parentElement)?.destroy();
  sliders.delete(parentElement);
}
