// The player's row of charts. A step of the playback redraws the spectra, and only uncovers more
// of the curves.

import { ChartPanel } from "./chart_panel.js";
import { courseCharts } from "./curves.js";
import { element } from "../figures/plot.js";
import { spectrumCharts } from "./spectra.js";
import { bareAxes, fitsAxes, traceOn } from "./tracing.js";

export class ChartRow {
  /** @type {ChartPanel[]} */
  #panels = [];
  // Which runs are drawn and how, how much of them had arrived, and the last moment in that.
  /** @type {{revision?: string, have?: string, upTo?: number}} */
  #drawn = null;
  // Of two charts that share a place, the one that the viewer has brought forward.
  /** @type {string} */
  #front = null;
  #owesFocus = false;

  /** @param {HTMLElement} parent @param {() => void} restyle */
  constructor(parent, restyle) {
    this.row = element("div", "gp-charts", parent);
    this.restyle = restyle;
  }

  // The size or the theme has changed, so everything must be drawn again.
  forget() {
    this.#drawn = null;
  }

  /** @param {import("./timeline.js").Timeline} timeline @param {Moment[]} moments @param {number} moment @param {View} view */
  show(timeline, moments, moment, view) {
    this.row.classList.remove("gp-traced");
    const spectra = spectrumCharts(timeline, moments);
    const now = { revision: timeline.id + view.unit + view.gap, have: String(timeline.have), upTo: timeline.end(view.unit) };
    const drawn = this.#drawn;
    if (drawn?.revision !== now.revision || (drawn.have !== now.have && (moment > drawn.upTo || timeline.complete))) {
      this.#drawn = now;
      this.#redraw([...spectra, ...courseCharts(timeline, { ...view, front: this.#front })], now.revision);
    } else {
      spectra.forEach((chart, i) => {
        if (this.#panels[i].chart.shows === chart.shows) return;
        this.#panels[i].caption(chart);
        this.#panels[i].draw(chart);
      });
    }
    for (const panel of this.#panels) {
      panel.read(panel.chart, moments);
      panel.shadeAfter(timeline.complete && moment >= now.upTo ? Infinity : moment);
    }
  }

  // Shows whole runs fast enough to follow a drag. Plotly draws only the axes, and only those of one
  // chart whose curves no longer fit them. Returns whether another chart is waiting for its axes.
  /** @param {import("./timeline.js").Timeline} timeline @param {Moment[]} moments @param {View} view */
  trace(timeline, moments, view) {
    const charts = [...spectrumCharts(timeline, moments), ...courseCharts(timeline, { ...view, front: this.#front })];
    const [wanted, present] = [charts, this.#panels.map(({ chart }) => chart)].map((some) => some.map(({ name, isBehind }) => [name, isBehind]).join());
    if (!this.#drawn || wanted !== present) this.#redraw(charts.map(bareAxes), "traced");
    this.#drawn = {};
    this.row.classList.add("gp-traced");
    const shown = this.#panels.map((panel, i) => ({ panel, chart: charts[i] })).filter(({ panel }) => panel.size.width);
    const misfits = shown.filter(({ panel, chart }) => panel.fitted.timeline !== timeline && !fitsAxes(chart, panel.plot.layout));
    // The one that has waited longest goes first, so that a fast drag leaves none behind.
    const [misfit] = misfits.sort((a, b) => a.panel.fitted.at - b.panel.fitted.at);
    if (misfit) {
      misfit.panel.fitted = { timeline, at: performance.now() };
      misfit.panel.draw(bareAxes(misfit.chart));
    }
    for (const { panel, chart } of shown) {
      panel.caption(chart);
      panel.read(chart, moments);
      traceOn(panel.canvas, chart.traces, panel.plot.layout);
    }
    return misfits.length > 1;
  }

  destroy() {
    for (const panel of this.#panels) panel.destroy();
  }

  /** @param {Chart[]} charts @param {string} revision */
  #redraw(charts, revision) {
    const panels = this.#panels;
    while (panels.length > charts.length) panels.pop().destroy();
    while (panels.length < charts.length) panels.push(new ChartPanel(this.row, this.restyle, (panel) => this.#swap(panel)));
    this.row.style.setProperty("--count", String(charts.filter((chart) => !chart.isBehind).length));
    charts.forEach((chart, i) => {
      const partner = charts.findIndex(({ name }) => name === chart.partner?.chart);
      panels[i].place(chart, partner < 0 ? i : Math.min(i, partner));
      if (this.#owesFocus && chart.name === this.#front) panels[i].swap.focus();
    });
    this.#owesFocus = false;
    // Measure all before drawing any: a read between two draws would force a layout for each.
    for (const panel of panels) panel.measure(revision);
    charts.forEach((chart, i) => panels[i].draw(chart));
  }

  // The focus passes to the button of the chart that comes forward.
  /** @param {ChartPanel} panel */
  #swap({ chart }) {
    [this.#front, this.#owesFocus] = [chart.partner.chart, true];
    this.restyle();
  }
}
