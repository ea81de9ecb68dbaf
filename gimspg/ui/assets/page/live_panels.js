// A Streamlit component: keeps the enlarged panel and the link in step.

import { Panels } from "./panels.js";
import { makeScrollersFocusable } from "./scrollers.js";

makeScrollersFocusable();

/** @type {Panels} */
let panels;
/** @type {Component} */
let current;

/** @param {Component<{enlarged: string}>} component */
export function render(component) {
  const linkChanged = !panels || component.data.enlarged !== current.data.enlarged;
  current = component;
  panels ??= new Panels((name) => current.setTriggerValue("enlarge", { name }));
  // A rerun that set out before the viewer's click must not undo it.
  if (linkChanged) panels.show(component.data.enlarged);
}

export function remove() {}
