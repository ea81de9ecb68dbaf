// A Streamlit component: a slider that also reports while it is held, so that the figures follow.
// It sends no report until the last has been answered, so a busy server gets fewer of them.

// A named import would be bundled into this file, where its `render` would clash with ours.
import * as native from "../player/slider.js";

/** @type {WeakMap<HTMLElement, HeldReporter>} */
const reporters = new WeakMap();

class HeldReporter {
  /** @type {{value: number, isHeld: boolean}} */
  unsent = null;
  /** @type {Component["setTriggerValue"]} */
  send = () => {};

  /** @param {HTMLElement} parent @param {{help: string, param: string}} data */
  constructor(parent, data) {
    this.slider = new native.Slider(parent, data);
    this.help = data.help;
    this.draws = -1;
    this.isWaiting = false;
    /** @param {CustomEvent<SliderEvent>} event */
    this.hear = ({ detail: { param, phase, value } }) => {
      if (param !== data.param || !["moved", "released"].includes(phase)) return;
      this.unsent = { value, isHeld: phase === "moved" };
      // The last word must never wait, since it is the one that goes into the link.
      if (!this.isWaiting || phase === "released") this.#report();
    };
    addEventListener("gp-slider", this.hear);
  }

  /** @param {Component} component */
  update({ data, setTriggerValue }) {
    this.send = setTriggerValue;
    this.slider.update(data);
    if (data.draws === this.draws) return;
    this.draws = data.draws;
    this.isWaiting = false;
    if (this.unsent) this.#report();
  }

  destroy() {
    removeEventListener("gp-slider", this.hear);
    this.slider.destroy();
  }

  #report() {
    this.send("moved", this.unsent);
    this.unsent = null;
    this.isWaiting = true;
  }
}

/** @param {Component} component */
export function render(component) {
  const { parentElement, data } = component;
  // Two chapters can give one name to different sliders.
  if (reporters.get(parentElement)?.help !== data.help) remove(component);
  if (!reporters.has(parentElement)) reporters.set(parentElement, new HeldReporter(parentElement, data));
  reporters.get(parentElement).update(component);
}

/** @param {Component} component */
export function remove({ parentElement }) {
  reporters.get(parentElement)?.destroy();
  reporters.delete(parentElement);
}
