// After Back or Forward the address is right as it stands. But if another comes before Streamlit
// has answered the first, Streamlit pushes the page in between, and the history is scrambled.
// So nothing is pushed until the visitor next does something.

if (!("gimspgHistoryGuard" in globalThis)) {
  Object.assign(globalThis, { gimspgHistoryGuard: true });
  let travelling = false;
  addEventListener("popstate", () => (travelling = true));
  for (const action of ["pointerdown", "keydown", "click", "input", "drop"]) {
    addEventListener(action, () => (travelling = false), { capture: true });
  }
  const push = history.pushState.bind(history);
  history.pushState = (...entry) => travelling || push(...entry);
}
