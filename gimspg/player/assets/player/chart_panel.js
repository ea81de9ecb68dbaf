// One of the player's charts: its title, its reading, its keys and its plot.

import { short } from "./curves.js";
import { discard, element, onResize, template } from "../figures/plot.js";

const CONFIG = { displayModeBar: false, doubleClick: "reset", showTips: false };
// In lines of type. A lower chart gives the room of its axis title to its curves.
const LOWEST_TITLED = 11;

export class ChartPanel {
  /** @type {Chart} */
  chart = null;
  size = { width: 0, height: 0 };
  // The preview that the axes were last fitted to, and when.
  fitted = { timeline: {}, at: 0 };
  /** @type {Layout} */
  #style = {};
  #isLow = false;
  #caption = "";
  #moment = Infinity;

  /** @param {HTMLElement} row @param {() => void} onSize @param {(panel: ChartPanel) => void} onSwap */
  constructor(row, onSize, onSwap) {
    this.box = element("div", "gp-chart", row);
    const head = element("div", "gp-head", this.box);
    this.title = element("b", "", head);
    this.value = element("span", "gp-note", head);
    this.swap = element("button", "gp-swap", head);
    this.swap.onclick = () => onSwap(this);
    this.keys = element("div", "gp-keys", this.box);
    const stage = element("div", "gp-stage", this.box);
    /** @type {PlotNode} */
    this.plot = element("div", "gp-plot", stage);
    this.canvas = element("canvas", "gp-tracing", stage);
    this.shade = document.createElementNS("http://www.w3.org/2000/svg", "rect");
    for (const [name, text] of Object.entries({ class: "gp-unplayed", y: "-1", width: "100%", height: "101%" })) this.shade.setAttribute(name, text);
    this.observer = onResize(stage, onSize);
  }

  /** @param {Chart} chart @param {number} order */
  place(chart, order) {
    const { box, swap } = this;
    box.dataset.panel = chart.name;
    box.style.order = String(order);
    box.classList.toggle("gp-behind", Boolean(chart.isBehind));
    swap.hidden = !chart.partner;
    swap.textContent = chart.partner?.symbol ?? "";
    swap.title = swap.ariaLabel = chart.partner ? `Show ${chart.partner.title} instead` : "";
    this.caption(chart);
  }

  /** @param {Chart} chart */
  caption({ title, keys }) {
    if (this.#caption === title + keys) return;
    this.#caption = title + keys;
    this.title.textContent = title;
    this.keys.replaceChildren();
    for (const [label, colour, mark, exponent] of keys) {
      const key = element("span", "", this.keys, label);
      if (exponent) element("sup", "", key, exponent);
      key.prepend(element("i", `gp-key gp-${mark}`));
      key.style.setProperty("--colour", colour);
    }
  }

  // While `revision` stays the same, Plotly keeps the viewer's zoom.
  /** @param {string} revision */
  measure(revision) {
    this.size = { width: this.plot.clientWidth, height: this.plot.clientHeight };
    const theme = template(this.plot);
    const type = theme.layout.font.size;
    this.#isLow = this.size.height < LOWEST_TITLED * type;
    const margin = { l: 3.4 * type, r: 0.8 * type, t: 0.5 * type, b: (this.#isLow ? 1.5 : 2.9) * type };
    this.#style = { template: theme, margin, showlegend: false, uirevision: revision };
  }

  /** @param {Chart} chart */
  draw(chart) {
    const isFirst = !this.plot.layout;
    this.chart = chart;
    if (!this.size.width) return;
    /** @type {Layout} */
    const layout = { ...this.#style, ...chart.layout, ...this.size };
    if (this.#isLow) delete layout.xaxis.title;
    Plotly.react(this.plot, chart.traces, layout, CONFIG);
    if (isFirst) this.plot.on("plotly_afterplot", () => this.shadeAfter(this.#moment));
  }

  /** @param {Chart} chart @param {Moment[]} moments */
  read({ field, value }, moments) {
    this.value.textContent = value ?? (moments.length > 1 ? "" : short(moments[0].frame?.[field]));
  }

  // Fades what playback has not reached, with a rectangle among Plotly's traces: over the run's
  // own, and under those that it is compared with. Moving it costs far less than drawing again.
  /** @param {number} moment */
  shadeAfter(moment) {
    const { shade, plot, chart } = this;
    this.#moment = moment;
    const [from, to] = plot.layout?.xaxis.range ?? [0, 0];
    const share = Math.max((moment - from) / (to - from), 0);
    const layer = chart.field && share < 1 && plot.querySelector(".scatterlayer");
    if (!layer) return shade.remove();
    const { l, r } = this.#style.margin;
    shade.setAttribute("x", String(share * (this.size.width - l - r)));
    const traces = layer.querySelectorAll(".trace");
    const above = traces[traces.length - chart.otherTraces] ?? null;
    if (shade.parentNode !== layer || shade.nextSibling !== above) layer.insertBefore(shade, above);
  }

  destroy() {
    this.observer.disconnect();
    discard(this.plot);
    this.box.remove();
  }
}
