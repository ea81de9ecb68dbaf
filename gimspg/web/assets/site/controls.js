// Draws the controls that Python declares, and updates them in place so that a drag or the focus goes on.

import { explain } from "../player/explanation.js";
import { element } from "../figures/plot.js";
import { Slider } from "../player/slider.js";
import { button } from "./words.js";

/** @typedef {(param: string, value: unknown, isHeld?: boolean) => void} OnValue */
/** @typedef {{root: HTMLElement, update(control: Control): void, destroy?(): void}} Widget */

// Help is Markdown, and a label may mark a subscript. Here both are plain.
const unmarked = (/** @type {string} */ text) => text.replace(/`|\*\*(?=\S)|(?<=\S)\*\*/g, "").replace(/\*(\w)\*/g, "$1");

/** @param {Control} first @param {OnValue} onValue @returns {Widget} */
function sliderWidget({ param, help, has_previews }, onValue) {
  const slider = new Slider(null, { param, help: unmarked(help) });
  const life = new AbortController();
  // The player itself follows a slider that has previews. Any other asks for each value that it passes.
  if (has_previews) slider.onRelease = (value) => onValue(param, value);
  addEventListener("gp-slider", ({ detail }) => {
    if (!has_previews && detail.param === param && detail.value != null) onValue(param, detail.value, detail.phase === "moved");
  }, { signal: life.signal });
  return {
    root: slider.root,
    update: (control) => slider.update({ ...control, label: unmarked(control.label), stops: control.step ? [control.low, control.high] : control.stops }),
    destroy() {
      life.abort();
      slider.destroy();
    },
  };
}

/** @param {Control} first @param {OnValue} onValue @returns {Widget} */
function fieldWidget({ kind, param, help }, onValue) {
  const root = element("div", `site-field site-${kind}`);
  const head = element("div", "gp-slider-head", root);
  const label = element("label", "", head);
  const helpButton = help ? element("button", "gp-help", head, "?") : null;
  if (help) explain(helpButton, unmarked(help));
  const field = /** @type {HTMLInputElement} */ (element(kind === "select" ? "select" : "input", "", root));
  field.id = label.htmlFor = `site-${param}`;
  field.spellcheck = false;
  if (kind === "toggle") {
    field.type = "checkbox";
    head.prepend(field);
  }
  /** @type {Control} */
  let shown = null;
  let isBeingTyped = false;
  field.oninput = () => (isBeingTyped = true);
  field.onchange = () => {
    isBeingTyped = false;
    if (kind === "select") onValue(param, shown.options[Number(field.value)][0]);
    else if (kind === "toggle") onValue(param, field.checked);
    else onValue(param, kind === "number" ? field.value.trim() || null : field.value);
  };
  return {
    root,
    update(control) {
      label.textContent = unmarked(control.label);
      if (help) helpButton.ariaLabel = `Help for ${label.textContent}`;
      if (kind === "select") {
        const place = control.options.findIndex(([value]) => value === control.value);
        const prompt = Object.assign(new Option(control.hint, "-1"), { hidden: true, disabled: true });
        if (String(shown?.options) !== String(control.options)) field.replaceChildren(prompt, ...control.options.map(([, text], i) => new Option(text, String(i))));
        field.value = String(place);
      } else if (kind === "toggle") field.checked = control.value;
      else if (!isBeingTyped) Object.assign(field, { value: control.value ?? "", placeholder: control.hint });
      shown = control;
    },
  };
}

// Moves only the children that are out of place, since a moved element loses the pointer and the focus.
/** @param {HTMLElement} parent @param {HTMLElement[]} wanted */
function arrange(parent, wanted) {
  for (const child of [...parent.children]) if (!wanted.includes(/** @type {HTMLElement} */ (child))) child.remove();
  wanted.forEach((child, i) => parent.children[i] === child || parent.insertBefore(child, parent.children[i] ?? null));
}

export class Controls {
  /** @type {Map<string, Widget>} */
  #widgets = new Map();

  /** @param {HTMLElement} parent @param {OnValue} onValue */
  constructor(parent, onValue) {
    this.root = element("div", "site-controls", parent);
    this.onValue = onValue;
  }

  /** @param {Control[]} controls */
  show(controls) {
    const before = this.#widgets;
    this.#widgets = new Map();
    for (const control of controls) {
      const key = [control.kind, control.param, control.help].join();
      const widget = before.get(key) ?? (control.kind === "slider" ? sliderWidget : fieldWidget)(control, this.onValue);
      before.delete(key);
      this.#widgets.set(key, widget);
      widget.update(control);
    }
    for (const widget of before.values()) widget.destroy?.();
    arrange(this.root, [...this.#widgets.values()].map(({ root }) => root));
  }
}

export class Sidebar {
  /** @type {Map<string, {root: HTMLElement, summary: HTMLElement, controls: Controls, note: HTMLElement, buttons: HTMLElement}>} */
  #groups = new Map();

  /** @param {HTMLElement} parent @param {OnValue} onValue @param {(changes: Changes) => void} onChanges */
  constructor(parent, onValue, onChanges) {
    this.root = element("div", "site-groups", parent);
    this.onValue = onValue;
    this.onChanges = onChanges;
  }

  /** @param {ControlGroup[]} groups */
  show(groups) {
    for (const [name, { controls }] of this.#groups) if (!groups.some((group) => group.name === name)) controls.show([]);
    const roots = groups.map(({ name, title, controls, buttons, note }) => {
      const group = this.#groups.get(name) ?? this.#add(name, Boolean(title));
      if (title) group.summary.textContent = title;
      group.controls.show(controls);
      group.note.textContent = note;
      group.buttons.replaceChildren(...Object.entries(buttons).map(([label, changes]) => button(null, label, () => this.onChanges(changes), "gp-offer")));
      return group.root;
    });
    arrange(this.root, roots);
  }

  /** @param {string} name @param {boolean} isFolded */
  #add(name, isFolded) {
    const root = element(isFolded ? "details" : "section", "site-group");
    const summary = isFolded ? element("summary", "", root) : null;
    const group = { root, summary, controls: new Controls(root, this.onValue), note: element("p", "site-small", root), buttons: element("div", "site-row", root) };
    root.dataset.group = name;
    this.#groups.set(name, group);
    return group;
  }
}
