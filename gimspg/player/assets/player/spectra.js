// The charts of singular values at one moment, against the truth's and the threshold v.

import { ALERT, extent, NEUTRAL, short, stroke } from "./curves.js";

const [SHRUNK, SWEPT] = ["rgba(204, 121, 167, 0.6)", "rgba(213, 94, 0, 0.12)"];
// More methods than this share one chart, so that the charts still fit one row.
const MOST_APART = 2;
// More values than this run together, and are drawn as a line.
const MOST_DISTINCT = 70;
// The axis spans at least the first of these, and more to take in v and a matrix's smallest value.
const [FEWEST_DECADES, MOST_DECADES] = [3.2, 8];
// A logarithmic axis has no zero, so a bar stands on this share of its height, far below the axis.
const FOOT = 1e-12;

const ranks = (/** @type {number[]} */ list) => list.map((_, i) => i + 1);

// All the bars as one filled outline: Plotly's own bars are an element each, and slow a frame.
/** @param {number[]} values @param {number} first @param {number} width @param {string} fillcolor @returns {Trace} */
function bars(values, first, width, fillcolor) {
  const x = values.flatMap((_, i) => [-1, -1, 1, 1].map((side) => first + i + (side * width) / 2));
  const y = values.flatMap((value) => [value * FOOT, value, value, value * FOOT]);
  return { x, y, mode: "none", fill: "toself", fillcolor, hoverinfo: "skip" };
}

// In decades. It holds every v of the run, so the axis stands still while v comes down.
/** @param {{lanes: Run[], scene: Scene}} timeline @param {Moment[]} moments */
function spectrumRange({ lanes, scene: { spectrum: truth = [], is_picture: isPicture } }, moments) {
  const thresholds = lanes.flatMap(({ frames }) => frames.map((frame) => frame.v));
  const largest = [...lanes.map(({ frames }) => frames[0]), ...moments.map(({ frame }) => frame)].map((frame) => frame?.spectrum?.[0]);
  const top = Math.log10(extent([truth[0], ...largest, ...thresholds], true)?.[1] ?? 1);
  const lowest = Math.log10(extent([...thresholds, isPicture ? null : truth.at(-1)], true)?.[0] ?? Infinity);
  return [Math.max(Math.min(top - FEWEST_DECADES, lowest - 0.5), top - MOST_DECADES), top + 0.2];
}

/** @param {Omit<Chart, "layout">} chart @param {Moment[]} moments @param {{lanes: Run[], scene: Scene}} timeline @returns {Chart} */
function withTruth(chart, moments, timeline) {
  const { spectrum: truth = [], shown } = timeline.scene;
  chart.traces.push({
    x: ranks(truth),
    y: truth,
    mode: shown > MOST_DISTINCT ? "lines" : "markers",
    marker: { color: NEUTRAL, symbol: "circle-open", size: shown > 30 ? 4 : 8, line: { width: 2 } },
    line: { color: NEUTRAL, width: 2 },
    name: "truth",
  });
  if (truth.length) chart.keys.push(["truth", NEUTRAL, shown > MOST_DISTINCT ? "solid" : "ring"]);
  const [{ frame, lane }] = moments;
  const [v, left, right] = [frame?.v, 0.4, shown + 0.6];
  if (v != null && moments.every((other) => (other.frame?.v ?? v) === v)) {
    const start = lane.frames[0].v;
    // The shaded band is the way that v has come down.
    if (start > v) chart.traces.unshift({ x: [left, left, right, right], y: [v, start, start, v], mode: "none", fill: "toself", fillcolor: SWEPT, hoverinfo: "skip" });
    chart.traces.push(stroke([left, right], [v, v], ALERT, "dash", { width: 2 }));
    const lam = moments.length > 1 ? null : frame.lam;
    chart.keys.push([`v ${short(v)}${lam == null ? "" : `, λ ${short(lam)}`}`, ALERT, "dash"]);
  }
  const range = spectrumRange(timeline, moments);
  const layout = {
    xaxis: { range: [left, right], title: { text: "index" }, showgrid: false, automargin: false },
    yaxis: { type: "log", range, dtick: range[1] - range[0] > 6 ? 2 : 1, tickformat: "~g", automargin: false },
  };
  return { ...chart, layout, shows: moments.map((each) => each.frame?.iteration).join() };
}

// A value is kept where the penalty is flat, so that the step does not shrink it.
/** @param {Moment} moment @param {number} shown @returns {Pick<Chart, "traces" | "keys">} */
function keptAndShrunk({ lane, frame }, shown) {
  const values = frame?.spectrum ?? [];
  const kept = Math.min(frame?.kept ?? Infinity, values.length);
  const width = shown > MOST_DISTINCT ? 1 : 0.85;
  /** @type {ChartKey[]} */
  const keys = frame?.kept == null ? [] : [["shrunk", SHRUNK, "box"]];
  if (lane.frames.some((each) => each.kept)) keys.unshift(["kept", lane.colour, "box"]);
  return { traces: [bars(values.slice(0, kept), 1, width, lane.colour), bars(values.slice(kept), kept + 1, width, SHRUNK)], keys };
}

// The bars' top edge, down to the floor after the last.
/** @param {Moment} moment */
function outline({ lane, frame }) {
  const values = frame?.spectrum ?? [];
  const heights = values.length ? [...values, values.at(-1) * FOOT] : [];
  const trace = stroke(ranks(heights).map((i) => i - 0.5), heights, lane.colour, lane.dash, { shape: "hv" });
  return { ...trace, hoverinfo: "skip" };
}

/** @param {{lanes: Run[], scene: Scene}} timeline @param {Moment[]} moments */
export function spectrumCharts(timeline, moments) {
  const whole = { name: "spectrum", title: "Singular values", value: "" };
  if (moments.length > MOST_APART) return [withTruth({ ...whole, keys: [], traces: moments.map(outline) }, moments, timeline)];
  return moments.map((one, i) => {
    const alone = { value: `rank ${one.frame?.rank ?? "–"}` };
    const racing = { name: i ? `spectrum-${i + 1}` : "spectrum", title: `${one.lane.label} spectrum` };
    return withTruth({ ...whole, ...(moments.length > 1 ? racing : alone), ...keptAndShrunk(one, timeline.scene.shown) }, [one], timeline);
  });
}
