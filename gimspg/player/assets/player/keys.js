// The player's keys work anywhere on the page, except where a control needs them itself.

const TAKES_ALL_KEYS = "input:not([type=range], [type=checkbox], [type=radio], [role=combobox]), textarea, [role=grid], [role=listbox], [role=combobox][aria-expanded=true]";
const TAKES_ARROWS = "[role=slider], [type=range], [role=img][tabindex]";
// These take the keys only if the keyboard has brought the focus to them. A click leaves the focus
// there too, but whoever clicked an example and then presses Space wants to pause.
const TAKES_KEYS_IF_TABBED_TO = "select, [role=combobox], [type=checkbox], [type=radio], [role=radio], [role=tab]";
const TAKES_SPACE_IF_TABBED_TO = "button, summary";

/** @param {Record<string, () => void>} actions @param {HTMLElement} scrubber @param {AbortSignal} signal */
export function listenToKeys(actions, scrubber, signal) {
  let [isPointing, wasClicked] = [false, false];
  /** @param {Element} target @param {string} key */
  const needsKey = (target, key) => {
    if (target === scrubber) return false;
    if (target.closest(TAKES_ALL_KEYS) || (key !== " " && target.closest(TAKES_ARROWS))) return true;
    return !wasClicked && Boolean(target.closest(TAKES_KEYS_IF_TABBED_TO) || (key === " " && target.closest(TAKES_SPACE_IF_TABBED_TO)));
  };
  /** @param {KeyboardEvent} event */
  const pressed = (event) => {
    const { key, ctrlKey, metaKey, altKey } = event;
    const target = /** @type {HTMLElement} */ (event.target);
    isPointing = false;
    if (ctrlKey || metaKey || altKey || !Object.hasOwn(actions, key) || needsKey(target, key)) return;
    event.preventDefault();
    event.stopPropagation();
    // Some browsers press a button that has the focus when Space comes up again.
    if (wasClicked && !target.closest(TAKES_ARROWS)) target.blur();
    actions[key]();
  };
  const options = { signal, capture: true };
  addEventListener("pointerdown", () => (isPointing = wasClicked = true), options);
  addEventListener("focusin", () => (wasClicked = isPointing), options);
  addEventListener("keydown", pressed, options);
}
