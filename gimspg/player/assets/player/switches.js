// The buttons that change how a run is shown. Each is offered only where it has something to show.

import { hasOwnObjective } from "./curves.js";
import { errorScale } from "./picture_items.js";
import { element } from "../figures/plot.js";

const SWITCHES = {
  outliers: ["Show outliers", "Marks the outliers in Observed. No method is told where they are."],
  errors: ["Error maps", "Shows |estimate − truth| for each method, on one logarithmic scale."],
  gap: ["Gap to best", "Plots each objective minus the lowest that any method reached, on a logarithmic axis."],
  fan: ["Overlay", "Keeps the runs along the slider that was last moved on the charts, as one colour ramp."],
};

/** @param {string} background */
function swatchOf(background) {
  const swatch = element("i", "gp-swatch");
  swatch.style.background = background;
  return swatch;
}

export class Switches {
  /** @type {SwitchStates} */
  states = {};
  /** @type {Record<string, HTMLElement>} */
  buttons = {};

  /** @param {HTMLElement} bar @param {(states: SwitchStates) => void} onChange */
  constructor(bar, onChange) {
    for (const [name, [label, title]] of Object.entries(SWITCHES)) {
      const button = (this.buttons[name] = element("button", "gp-switch", bar, label));
      Object.assign(button, { title, hidden: true });
      button.onclick = () => {
        this.set({ [name]: !this.states[name] });
        onChange(this.states);
      };
    }
    this.ramp = element("span", "gp-ramp", bar);
    this.ramp.hidden = true;
    this.scale = element("div", "gp-note gp-scale");
    this.set({});
  }

  /** @param {SwitchStates} states */
  set(states) {
    this.states = { ...this.states, ...states };
    for (const [name, button] of Object.entries(this.buttons)) button.ariaPressed = String(Boolean(this.states[name]));
    this.scale.hidden = this.buttons.errors.hidden || !this.states.errors;
  }

  /** @param {boolean} isOffered */
  offerOverlay(isOffered) {
    this.buttons.fan.hidden = !isOffered;
  }

  // The key to the overlay's colours, or none.
  /** @param {Overlay} ramp */
  showRamp(ramp) {
    this.ramp.hidden = !ramp;
    if (!ramp) return;
    this.ramp.replaceChildren(ramp.ends[0], swatchOf(ramp.swatch), ramp.ends[1]);
  }

  /** @param {{scene: Scene, lanes: Run[]}} timeline */
  offer({ scene, lanes }) {
    const racing = lanes.length > 1;
    const offered = { outliers: scene?.outliers, errors: racing && scene?.truth, gap: racing && lanes.some(hasOwnObjective) };
    for (const [name, isOffered] of Object.entries(offered)) this.buttons[name].hidden = !isOffered;
    const { swatch, note } = errorScale(scene ?? {});
    this.scale.replaceChildren("|estimate − truth| ", swatchOf(swatch), ` ${note}`);
    this.set({});
  }
}
