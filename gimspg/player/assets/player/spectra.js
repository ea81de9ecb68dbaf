// The charts of singular values at one moment, against the truth's.

import { ALERT, NEUTRAL, stroke } from "./curves.js";

const SHRUNK = "rgba(204, 121, 167, 0.6)";
// More methods than this share one chart, so that the charts still fit one row.
const MOST_APART = 2;
// More values than this run together, and are drawn as a line.
const MOST_DISTINCT = 70;

const ranks = (list) => list.map((_, i) => i + 1);

// All the bars as one filled outline: Plotly's own bars are an element each, and slow a frame.
function bars(values, first, width, fillcolor) {
  const x = values.flatMap((_, i) => [-1, -1, 1, 1].map((side) => first + i + (side * width) / 2));
  const y = values.flatMap((value) => [value * 1e-6, value, value, value * 1e-6]);
  return { x, y, mode: "none", fill: "toself", fillcolor, hoverinfo: "skip" };
}

function withTruth(chart, moments, { opening, lanes }) {
  const { spectrum: truth = [], shown } = opening;
  chart.traces.push({
    x: ranks(truth),
    y: truth,
    mode: shown > MOST_DISTINCT ? "lines" : "markers",
    marker: { color: NEUTRAL, symbol: "circle-open", size: shown > 30 ? 4 : 8, line: { width: 2 } },
    line: { color: NEUTRAL, width: 2 },
    name: "truth",
  });
  const v = moments[0].frame?.v;
  if (v != null && moments.every(({ frame }) => (frame?.v ?? v) === v)) {
    chart.traces.push(stroke([0.5, shown + 0.5], [v, v], ALERT, "dash", { width: 2 }));
    chart.keys.push(["cap v", ALERT, "dash"]);
  }
  if (truth.length) chart.keys.push(["truth", NEUTRAL, shown > MOST_DISTINCT ? "solid" : "ring"]);
  const starts = lanes.flatMap(({ frames }) => [frames[0]?.spectrum[0], frames[0]?.v]);
  const largest = moments.map(({ frame }) => frame?.spectrum[0]);
  const top = Math.max(...[truth[0], ...largest, ...starts].filter(Boolean), 0) || 1;
  const range = [Math.log10(top) - 3.2, Math.log10(top) + 0.2];
  const layout = {
    xaxis: { range: [0.4, shown + 0.6], title: { text: "index" }, showgrid: false, automargin: false },
    yaxis: { type: "log", range, dtick: 1, tickformat: "~g", automargin: false },
  };
  return { name: "spectrum", ...chart, layout, shows: moments.map(({ frame }) => frame?.iteration).join() };
}

function keptAndShrunk({ lane, frame }, shown) {
  const values = frame?.spectrum ?? [];
  const hasCap = frame?.v != null;
  const kept = hasCap ? Math.min(frame.kept, values.length) : values.length;
  const width = shown > MOST_DISTINCT ? 1 : 0.85;
  return {
    traces: [bars(values.slice(0, kept), 1, width, lane.colour), bars(values.slice(kept), kept + 1, width, SHRUNK)],
    keys: hasCap ? [["kept", lane.colour, "box"], ["shrunk", SHRUNK, "box"]] : [],
  };
}

// The bars' top edge, down to the floor after the last.
function outline({ lane, frame }) {
  const values = frame?.spectrum ?? [];
  const heights = values.length ? [...values, values.at(-1) * 1e-6] : [];
  const trace = stroke(ranks(heights).map((i) => i - 0.5), heights, lane.colour, lane.dash, { shape: "hv" });
  return { ...trace, hoverinfo: "skip" };
}

export function spectrumCharts(timeline, moments) {
  if (moments.length > MOST_APART) {
    return [withTruth({ title: "Singular values", value: "", keys: [], traces: moments.map(outline) }, moments, timeline)];
  }
  return moments.map((one, i) => {
    const alone = { title: "Singular values", value: `rank ${one.frame?.rank ?? "–"}` };
    const racing = { name: i ? `spectrum-${i + 1}` : "spectrum", title: `${one.lane.label} spectrum`, value: "" };
    const chart = { ...(moments.length > 1 ? racing : alone), ...keptAndShrunk(one, timeline.opening.shown) };
    return withTruth(chart, [one], timeline);
  });
}
