// The buttons that change how a run is shown. Each is offered only where it has something to show.

import { hasOneObjective } from "./curves.js";
import { errorScale } from "./picture_items.js";
import { element } from "../figures/plot.js";

const SWITCHES = {
  outliers: ["Show outliers", "Marks the outliers in Observed. No method is told where they are."],
  errors: ["Error maps", "Shows |estimate − truth| for each method, on one logarithmic scale."],
  gap: ["Gap to best", "Plots each objective minus the lowest that any method reached, on a logarithmic axis."],
  fan: ["Fan", "Keeps the runs along the slider that was last moved on the charts, as one colour ramp."],
};

export class Switches {
  constructor(bar, onChange) {
    Object.assign(this, { states: {}, buttons: {} });
    for (const [name, [label, title]] of Object.entries(SWITCHES)) {
      const button = (this.buttons[name] = element("button", "gp-switch", bar, label));
      Object.assign(button, { title, hidden: true });
      button.onclick = ({ detail: byPointer }) => {
        if (byPointer) button.blur();
        this.set({ [name]: !this.states[name] });
        onChange(this.states);
      };
    }
    this.ramp = element("span", "gp-ramp", bar);
    this.ramp.hidden = true;
    this.scale = element("div", "gp-note gp-scale");
    this.set({});
  }

  set(states) {
    this.states = { ...this.states, ...states };
    for (const [name, button] of Object.entries(this.buttons)) button.ariaPressed = Boolean(this.states[name]);
    this.scale.hidden = this.buttons.errors.hidden || !this.states.errors;
  }

  offerFan(isOffered) {
    this.buttons.fan.hidden = !isOffered;
  }

  // The key to a fan's colours, or none.
  showRamp(ramp) {
    this.ramp.hidden = !ramp;
    if (!ramp) return;
    this.ramp.replaceChildren(ramp.ends[0], element("i", "gp-swatch"), ramp.ends[1]);
    this.ramp.firstElementChild.style.background = ramp.swatch;
  }

  offer({ opening = {}, lanes }) {
    const racing = lanes.length > 1;
    const offered = { outliers: opening.outliers, errors: racing && opening.truth, gap: racing && lanes.some(hasOneObjective) };
    for (const [name, isOffered] of Object.entries(offered)) this.buttons[name].hidden = !isOffered;
    const { swatch, note } = errorScale(opening);
    this.scale.replaceChildren("|estimate − truth| ", element("i", "gp-swatch"), ` ${note}`);
    this.scale.firstElementChild.style.background = swatch;
    this.set({});
  }
}
