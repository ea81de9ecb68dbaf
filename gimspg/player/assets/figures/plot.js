// What all charts share: the page's own colours and type, and following their element's size.

const GRID = "rgba(128, 128, 128, 0.2)";

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {string} className @param {Element} [parent] */
export function element(tag, className, parent, text = "") {
  const node = document.createElement(tag);
  node.className = className;
  node.textContent = text;
  parent?.append(node);
  return node;
}

/** @param {HTMLElement} node */
export function template(node) {
  const style = getComputedStyle(node);
  const size = 0.85 * parseFloat(style.fontSize);
  const axis = {
    gridcolor: GRID,
    zerolinecolor: GRID,
    linecolor: GRID,
    automargin: true,
    exponentformat: "power",
    title: { standoff: 6 },
  };
  return {
    layout: {
      font: { color: style.color, family: style.fontFamily, size },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      margin: { l: 10, r: 10, t: 10, b: 10 },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" },
      modebar: { bgcolor: "rgba(0,0,0,0)", color: "#888", activecolor: style.color },
      xaxis: axis,
      yaxis: axis,
    },
  };
}

// A drawing that is under way would fail on a purged chart, so it is left to end first.
/** @param {HTMLElement} node */
export function discard(node) {
  setTimeout(() => globalThis.Plotly?.purge(node));
}

// Plotly only follows the window, and a sidebar changes a chart's width without it.
/** @param {HTMLElement} node @param {() => void} redraw */
export function onResize(node, redraw) {
  let size = "";
  const observer = new ResizeObserver(() => {
    const now = `${node.clientWidth}×${node.clientHeight}`;
    if (node.clientWidth && now !== size) redraw();
    size = now;
  });
  observer.observe(node);
  return observer;
}
