// A Streamlit component: the curves of the cell under the pointer, or else of the selected one.

import * as chart from "../figures/chart.js";

/** @typedef {{listening: AbortController, component?: Component, hovered?: string, frame?: number}} CellView */
/** @typedef {{name: string, colour: string, last: number, panels: [number, number, ...string[]][]}} CellCurves */
/** @type {WeakMap<HTMLElement, CellView>} */
const views = new WeakMap();

// Each panel is a range of log₁₀ and a byte a point: the median, then perhaps the band's edges.
/** @param {CellCurves} cell @param {number} count @param {number} width @param {boolean} listed @returns {Trace[]} */
function tracesOf({ name, colour, last, panels }, count, width, listed) {
  return panels.slice(0, count).flatMap(([low, high, ...rows], panel) => {
    const [middle, ...edges] = rows.map((row) => {
      const y = [...atob(row)].map((c) => 10 ** (low + ((high - low) * c.charCodeAt(0)) / 255));
      const x = y.map((_, i) => (last * i) / (y.length - 1 || 1));
      const common = { x, y, name, mode: "lines", yaxis: panel ? `y${panel + 1}` : "y" };
      return { ...common, line: { color: colour, width: 0 }, showlegend: false, hoverinfo: "skip" };
    });
    if (edges.length) Object.assign(edges[1], { fill: "tonexty", fillcolor: `${colour}33` });
    const readout = { hoverinfo: "all", hovertemplate: "k = %{x:.0f}: %{y:.2g}" };
    const style = { line: { color: colour, width }, showlegend: listed && !panel };
    return [...edges, { ...middle, ...readout, ...style }];
  });
}

/** @param {CellView} view */
function showCell(view) {
  const { parentElement, data } = view.component;
  const { layout, references, cells, colour, selected, panels, height } = data;
  const cell = { ...(cells[view.hovered] ?? cells[selected]), colour };
  const traces = references.flatMap((/** @type {CellCurves} */ each) => tracesOf(each, panels, 1.5, true));
  traces.push(...tracesOf(cell, panels, 3, false));
  const title = { ...layout.title, text: `<b>${cell.name}</b>` };
  const figure = JSON.stringify({ data: traces, layout: { ...layout, title } });
  chart.render({ parentElement, data: { ...data, figure, height, still: false } });
}

/** @param {Component} component */
export function render(component) {
  let view = views.get(component.parentElement);
  if (!view) {
    view = { listening: new AbortController() };
    views.set(component.parentElement, view);
    const { signal } = view.listening;
    const hover = (/** @type {string} */ cell) => {
      if (cell === view.hovered) return;
      view.hovered = cell;
      cancelAnimationFrame(view.frame);
      view.frame = requestAnimationFrame(() => showCell(view));
    };
    document.addEventListener("gp-hover", ({ detail }) => hover(detail), { signal });
    const away = (/** @type {Event} */ { target }) => /** @type {Element} */ (target).closest?.(".st-key-sweep, .dragcover") || hover(undefined);
    document.addEventListener("pointerover", away, { signal });
  }
  view.component = component;
  showCell(view);
}

/** @param {Component} component */
export function remove(component) {
  const view = views.get(component.parentElement);
  if (!view) return;
  view.listening.abort();
  cancelAnimationFrame(view.frame);
  views.delete(component.parentElement);
  chart.remove(component);
}
