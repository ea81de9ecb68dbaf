// A Streamlit component: one figure, updated in place.

import "./load_plotly.js";
import { element, onResize, template } from "./plot.js";

const charts = new WeakMap();

function draw(chart) {
  const { figure, still, clickable } = chart.component.data;
  const { data, layout } = JSON.parse(figure);
  const { node } = chart;
  const size = { width: node.clientWidth, height: node.clientHeight };
  const paper = getComputedStyle(node).getPropertyValue("--st-background-color");
  const config = {
    staticPlot: still,
    displaylogo: false,
    modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { filename: chart.component.key.split("-").pop(), scale: 2 },
  };
  // A saved figure needs the background that its text was coloured for.
  const background = still ? {} : { paper_bgcolor: paper };
  Plotly.react(node, data, { template: template(node), ...background, ...layout, ...size }, config);
  node.removeAllListeners("plotly_click");
  if (clickable) {
    node.on("plotly_click", ({ points: [{ x, y }] }) => {
      chart.component.setTriggerValue("click", { x, y });
    });
  }
}

export function render(component) {
  let chart = charts.get(component.parentElement);
  if (!chart) {
    chart = { node: element("div", "gp-figure", component.parentElement) };
    chart.observer = onResize(chart.node, () => draw(chart));
    charts.set(component.parentElement, chart);
  }
  chart.component = component;
  chart.node.style.height = `${component.data.height}px`;
  if (chart.node.data) draw(chart);
}

export function remove({ parentElement }) {
  const chart = charts.get(parentElement);
  if (!chart) return;
  chart.observer.disconnect();
  Plotly.purge(chart.node);
  chart.node.remove();
  charts.delete(parentElement);
}
