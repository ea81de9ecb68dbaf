// A formula or table that is wider than its column scrolls, so the keyboard must be able to reach
// it. Streamlit offers no way to say so; app.css makes each announce its arrival.

export function makeScrollersFocusable() {
  const mark = () => {
    for (const node of document.querySelectorAll(".katex-display, [data-testid=stTable] div:has(> table)")) node.setAttribute("tabindex", "0");
  };
  addEventListener("animationstart", ({ animationName }) => animationName === "gp-scroller" && mark(), true);
  mark();
}
