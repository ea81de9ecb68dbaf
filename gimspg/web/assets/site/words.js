// Text, buttons and links. No text is ever read as markup.

import { element } from "../figures/plot.js";

// Appends text in which **this** is bold.
/** @param {HTMLElement} parent @param {string} text */
export function withBold(parent, text) {
  text.split("**").forEach((part, i) => parent.append(i % 2 ? element("b", "", null, part) : part));
  return parent;
}

/** @param {HTMLElement} parent @param {string} label @param {() => unknown} onclick */
export function button(parent, label, onclick, className = "site-button") {
  return Object.assign(element("button", className, parent, label), { onclick });
}

/** @param {HTMLElement} parent @param {string} label @param {string} href */
export function anchor(parent, label, href) {
  return Object.assign(element("a", "", parent, label), { href });
}

// A row of buttons of which one may be pressed. They are kept while they stay the same, and so is the focus.
/** @param {HTMLElement} row @param {Record<string, string>} labels @param {string} chosen @param {(key: string) => unknown} choose */
export function choices(row, labels, chosen, choose) {
  const keys = Object.keys(labels);
  if (row.dataset.keys !== String(keys)) {
    row.replaceChildren(...keys.map((key) => button(null, labels[key], () => choose(key))));
    row.dataset.keys = String(keys);
  }
  keys.forEach((key, i) => (row.children[i].ariaPressed = chosen === undefined ? null : String(key === chosen)));
}

export const HOW_TO_RUN_THE_APP = "../site.html#what-needs-the-app";
