// The player's row of charts. A frame redraws the spectra and only slides a veil over the curves.

import { courseCharts, short } from "./curves.js";
import { discard, element, onResize, template } from "../figures/plot.js";
import { spectrumCharts } from "./spectra.js";
import { bareAxes, fitsAxes, traceOn } from "./tracing.js";

const CONFIG = { displayModeBar: false, doubleClick: "reset", showTips: false };
// In lines of type. A lower chart gives the room of its axis title to its curves.
const LOWEST_TITLED = 9;

export class ChartRow {
  constructor(parent, restyle) {
    this.row = element("div", "gp-charts", parent);
    this.panels = [];
    this.restyle = restyle;
  }

  // The size or the theme has changed, so everything must be drawn again.
  forget() {
    this.drawn = null;
  }

  // The view: {unit, gap, others, fan}.
  show(timeline, moments, moment, view) {
    const { unit } = view;
    this.row.classList.remove("gp-traced");
    const spectra = spectrumCharts(timeline, moments);
    const run = timeline.token + unit + view.gap;
    const known = timeline.lanes.map((lane) => lane.frames.length + Boolean(lane.closing));
    const outgrown = moment > this.drawnUpTo || timeline.complete;
    if (this.drawn?.run !== run || (outgrown && this.drawn.known !== String(known))) {
      this.drawn = { run, known: String(known) };
      this.drawnUpTo = timeline.end(unit);
      this.#redraw([...spectra, ...courseCharts(timeline, { ...view, residual: this.residual })], run);
    } else {
      spectra.forEach((chart, i) => {
        if (this.panels[i].chart.shows === chart.shows) return;
        this.#caption(this.panels[i], chart);
        this.#draw(this.panels[i], chart);
      });
    }
    this.moment = timeline.complete && moment >= timeline.end(unit) ? Infinity : moment;
    this.panels.forEach((panel) => {
      this.#read(panel, panel.chart, moments);
      this.#veil(panel);
    });
  }

  // Shows whole runs at the pace of a hand. Plotly draws only the axes, and only those of one chart
  // whose curves no longer fit them. Returns whether another chart is waiting for its axes.
  trace(timeline, moments, view) {
    const charts = [...spectrumCharts(timeline, moments), ...courseCharts(timeline, { ...view, residual: this.residual })];
    const names = (some) => some.map(({ name, isBehind }) => [name, isBehind]).join();
    if (!this.drawn || names(charts) !== names(this.panels.map(({ chart }) => chart))) this.#redraw(charts.map(bareAxes), "traced");
    this.drawn = { run: null };
    this.row.classList.add("gp-traced");
    const shown = this.panels.map((panel, i) => [panel, charts[i]]).filter(([panel]) => panel.size.width);
    const misfits = shown.filter(([panel, chart]) => panel.fitted !== timeline && !fitsAxes(chart, panel.plot.layout));
    // The one that has waited longest, so that a fast hand starves none.
    const [[misfit, itsChart] = []] = misfits.sort(([a], [b]) => (a.fittedAt ?? 0) - (b.fittedAt ?? 0));
    if (misfit) this.#draw(Object.assign(misfit, { fitted: timeline, fittedAt: performance.now() }), bareAxes(itsChart));
    for (const [panel, chart] of shown) {
      this.#caption(panel, chart);
      this.#read(panel, chart, moments);
      traceOn(panel.canvas, chart.traces, panel.plot.layout);
    }
    return misfits.length > 1;
  }

  destroy() {
    this.panels.forEach((panel) => this.#drop(panel));
  }

  #redraw(charts, run) {
    const count = charts.length;
    while (this.panels.length > count) this.#drop(this.panels.pop());
    while (this.panels.length < count) this.panels.push(this.#panel());
    this.row.style.setProperty("--count", charts.filter((chart) => !chart.isBehind).length);
    const shared = charts.findIndex((chart) => chart.swap);
    charts.forEach((chart, i) => this.#place(this.panels[i], chart, chart.swap ? shared : i));
    // Measure once, before drawing: a read between two draws would force a layout for each.
    for (const panel of this.panels) {
      panel.size = { width: panel.plot.clientWidth, height: panel.plot.clientHeight };
      const theme = template(panel.plot);
      const type = theme.layout.font.size;
      panel.isLow = panel.size.height < LOWEST_TITLED * type;
      const margin = { l: 3.4 * type, r: 0.8 * type, t: 0.5 * type, b: (panel.isLow ? 1.5 : 2.9) * type };
      // While uirevision stays the same, Plotly keeps the viewer's zoom.
      panel.style = { template: theme, margin, showlegend: false, uirevision: run };
    }
    charts.forEach((chart, i) => this.#draw(this.panels[i], chart));
  }

  #read(panel, { field, value }, moments) {
    panel.value.textContent = value ?? (moments.length > 1 ? "" : short(moments[0].frame?.[field]));
  }

  #place(panel, chart, order) {
    const { box, swap } = panel;
    box.dataset.panel = chart.name;
    box.style.order = order;
    box.classList.toggle("gp-behind", Boolean(chart.isBehind));
    swap.hidden = !chart.swap;
    swap.textContent = chart.swap?.text ?? "";
    swap.title = swap.ariaLabel = chart.swap?.label ?? "";
    this.#caption(panel, chart);
    // The keyboard's place passes to the button of the chart that has come forward.
    if (this.refocus && chart.swap && !chart.isBehind) {
      swap.focus();
      this.refocus = false;
    }
  }

  #draw(panel, chart) {
    const first = !panel.plot.layout;
    panel.chart = chart;
    if (!panel.size.width) return;
    const layout = { ...panel.style, ...chart.layout, ...panel.size };
    if (panel.isLow) delete layout.xaxis.title;
    Plotly.react(panel.plot, chart.traces, layout, CONFIG);
    if (first) panel.plot.on("plotly_afterplot", () => this.#veil(panel));
  }

  // It lies among Plotly's traces: over the run's own, and under those it is compared with.
  #veil({ veil, plot, chart, size, style }) {
    const [from, to] = plot.layout?.xaxis.range ?? [0, 0];
    const share = Math.max((this.moment - from) / (to - from), 0);
    const layer = chart.field && share < 1 && plot.querySelector(".scatterlayer");
    if (!layer) return veil.remove();
    const { l, r } = style.margin;
    veil.setAttribute("x", share * (size.width - l - r));
    const traces = [...layer.querySelectorAll(".trace")];
    const above = traces[traces.length - chart.unveiled] ?? null;
    if (veil.parentNode !== layer || veil.nextSibling !== above) layer.insertBefore(veil, above);
  }

  #panel() {
    const box = element("div", "gp-chart", this.row);
    const head = element("div", "gp-head", box);
    const keys = element("div", "gp-keys", box);
    const stage = element("div", "gp-stage", box);
    const [title, value] = [element("b", "", head), element("span", "gp-note", head)];
    const swap = element("button", "gp-swap", head);
    const plot = element("div", "gp-plot", stage);
    const canvas = element("canvas", "gp-tracing", stage);
    const veil = document.createElementNS("http://www.w3.org/2000/svg", "rect");
    const attributes = { class: "gp-veil", y: -1, width: "100%", height: "101%" };
    for (const [name, text] of Object.entries(attributes)) veil.setAttribute(name, text);
    const panel = { box, title, value, swap, keys, plot, canvas, veil, observer: onResize(stage, this.restyle) };
    swap.onclick = ({ detail: byPointer }) => {
      Object.assign(this, { residual: panel.chart.swap.residual, refocus: !byPointer });
      this.restyle();
    };
    return panel;
  }

  #caption(panel, { title, keys }) {
    if (panel.caption === title + keys) return;
    panel.caption = title + keys;
    panel.title.textContent = title;
    panel.keys.replaceChildren();
    for (const [label, colour, mark, exponent] of keys) {
      const key = element("span", "", panel.keys, label);
      if (exponent) element("sup", "", key, exponent);
      key.prepend(element("i", `gp-key gp-${mark}`));
      key.style.setProperty("--colour", colour);
    }
  }

  #drop(panel) {
    panel.observer.disconnect();
    discard(panel.plot);
    panel.box.remove();
  }
}
