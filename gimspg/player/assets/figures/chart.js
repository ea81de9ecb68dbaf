// A component: one figure, updated in place.

import { loadPlotly } from "./load_plotly.js";
import { discard, element, onResize, template } from "./plot.js";

/** @typedef {{figure: string, name: string, height: number, clickable?: boolean, still?: boolean}} FigureData */
/** @typedef {{panel: HTMLElement, node: PlotNode, observer?: ResizeObserver, component?: Component<FigureData>, drawn?: string}} MountedChart */
/** @type {WeakMap<HTMLElement, MountedChart>} */
const charts = new WeakMap();

/** @param {Layout} layout @param {number} width */
function addCaption(layout, width) {
  const fitting = new RegExp(`\\S.{0,${Math.floor(width / 5.6)}}(?=\\s|$)`, "g");
  const lines = layout.meta.caption.flatMap((/** @type {string} */ line) => line.match(fitting));
  const across = { xref: "paper", x: 0, xanchor: "left", xshift: -40 };
  const down = { yref: "paper", y: 0, yanchor: "top", yshift: -50 };
  const style = { font: { size: 11 }, opacity: 0.8, align: "left", showarrow: false };
  const note = { text: lines.join("<br>"), ...across, ...down, ...style };
  layout.annotations = [...(layout.annotations ?? []), note];
  layout.margin = { ...layout.margin, b: 56 + 15 * lines.length };
}

// Between the decades Plotly writes bare digits, so that 0.02 reads as 2. A number format stops that.
/** @param {Layout} layout */
function labelLogAxes(layout) {
  for (const axis of Object.values(layout)) if (axis?.type === "log") axis.tickformat ??= "~g";
}

/** @param {MountedChart} chart */
async function draw(chart) {
  await loadPlotly();
  if (!chart.node.isConnected) return;
  const { figure, still, clickable } = chart.component.data;
  const { node } = chart;
  const size = { width: node.clientWidth, height: node.clientHeight };
  const paper = getComputedStyle(node).getPropertyValue("--st-background-color");
  // Most reruns change few of a page's figures.
  const wanted = [figure, size.width, size.height, paper, getComputedStyle(node).fontSize].join();
  if (wanted === chart.drawn) return;
  chart.drawn = wanted;
  const { data, layout } = JSON.parse(figure);
  labelLogAxes(layout);
  if (layout.meta?.caption) addCaption(layout, size.width);
  const config = {
    staticPlot: still,
    displaylogo: false,
    modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { filename: chart.component.data.name, scale: 2 },
  };
  // A saved figure needs the background that its text was coloured for.
  const background = still ? {} : { paper_bgcolor: paper };
  Plotly.react(node, data, { template: template(node), ...background, ...layout, ...size }, config);
  node.removeAllListeners("plotly_click");
  node.removeAllListeners("plotly_hover");
  if (clickable) {
    node.on("plotly_click", (/** @type {{points: Trace[]}} */ { points: [{ x, y, customdata }] }) => {
      chart.component.setTriggerValue("click", { x, y, customdata });
    });
    node.on("plotly_hover", (/** @type {{points: Trace[]}} */ { points: [{ customdata }] }) => {
      node.dispatchEvent(new CustomEvent("gp-hover", { bubbles: true, detail: customdata }));
    });
  }
}

/** @param {Component<FigureData>} component */
export function render(component) {
  let chart = charts.get(component.parentElement);
  if (!chart) {
    const panel = element("div", "", component.parentElement);
    if (!component.data.still) panel.dataset.panel = component.data.name;
    chart = { panel, node: element("div", "gp-figure", panel) };
    chart.observer = onResize(chart.node, () => draw(chart));
    charts.set(component.parentElement, chart);
  }
  chart.component = component;
  chart.panel.style.height = `${component.data.height}px`;
  chart.node.toggleAttribute("data-clickable", component.data.clickable);
  if (chart.node.data) draw(chart);
}

/** @param {Component} component */
export function remove({ parentElement }) {
  const chart = charts.get(parentElement);
  if (!chart) return;
  chart.observer.disconnect();
  discard(chart.node);
  chart.panel.remove();
  charts.delete(parentElement);
}
