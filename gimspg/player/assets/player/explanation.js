// A few sentences behind a button, for the pointer, a finger and the keyboard alike.

import { element } from "../figures/plot.js";

// The explanation follows the button, and floats so that nothing else moves.
/** @param {HTMLElement} button @param {string} text */
export function explain(button, text) {
  const note = element("span", "gp-explanation", null, text);
  button.after(note);
  note.setAttribute("role", "note");
  const open = (/** @type {boolean} */ isOpen) => {
    button.ariaExpanded = String(isOpen);
    note.hidden = !isOpen;
  };
  open(false);
  button.title = text;
  button.onclick = () => {
    // Safari does not focus a button that is clicked, and then nothing would close this.
    button.focus();
    open(note.hidden);
  };
  button.onkeydown = note.onkeydown = ({ key }) => key === "Escape" && open(false);
  // Pressing on the explanation, to select its text, moves the focus there.
  note.tabIndex = -1;
  button.onblur = note.onblur = ({ relatedTarget }) => relatedTarget === button || relatedTarget === note || open(false);
}
