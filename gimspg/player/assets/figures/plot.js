// Plotly, loaded once and dressed in the page's own colours and type.

const GRID = "rgba(128, 128, 128, 0.2)";

export function element(tag, className, parent, text = "") {
  const node = document.createElement(tag);
  node.className = className;
  node.textContent = text;
  parent?.append(node);
  return node;
}

export function template(node) {
  const style = getComputedStyle(node);
  const size = 0.85 * parseFloat(style.fontSize);
  const axis = {
    gridcolor: GRID,
    zerolinecolor: GRID,
    linecolor: GRID,
    automargin: true,
    exponentformat: "power",
    minorloglabels: "complete",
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
export function discard(node) {
  setTimeout(() => Plotly.purge(node));
}

// Plotly only follows the window, and a sidebar changes a chart's width without it.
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
