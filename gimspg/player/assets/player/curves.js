// The charts of quantities against the course of the run.

export const [NEUTRAL, ALERT, SECOND] = ["#8C8C8C", "#D55E00", "#009E73"];
export const GHOST = { colour: NEUTRAL, dash: "solid", opacity: 0.6, isGhost: true };
const AXIS_TITLES = { iteration: "iteration k", svds: "SVDs", seconds: "seconds" };
const OBJECTIVE_SETTINGS = ["lam", "v", "loss", "quantile", "penalty"];

export const short = (x) => (x == null ? "–" : String(Number(x.toPrecision(3))));

export function extent(values, log) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value == null || (log && value <= 0)) continue;
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : null;
}

// A logarithmic axis only where the values need one: over a short span its ticks read badly.
function axis(span, log, more = {}) {
  const decades = span ? Math.log10(span[1] / span[0]) : 0;
  const wide = log && decades > 1;
  const ticks = wide ? { dtick: decades < 2 ? "D2" : Math.ceil(decades / 5) } : { nticks: 5 };
  return { type: wide ? "log" : "linear", automargin: false, tickformat: "~g", ...ticks, ...more };
}

export function stroke(x, y, color, dash = "solid", more = {}) {
  const mode = x.length > 1 ? "lines" : "markers";
  return { x, y, mode, marker: { color }, line: { color, dash, width: 2.5, ...more }, name: "" };
}

function curve({ frames, colour, dash, label, opacity, width = 2.5 }, field, unit) {
  const known = frames.filter((frame) => frame[field] != null);
  const shape = field === "mu" ? "hv" : "linear";
  const trace = stroke(known.map((f) => f[unit]), known.map((f) => f[field]), colour, dash, { shape, width });
  // Plotly reads a name as HTML, and a label can hold a visitor's formula.
  return { ...trace, name: label.replaceAll("&", "&amp;").replaceAll("<", "&lt;"), opacity };
}

// `besides` holds any further values that the axis must have room for.
function courseChart({ name, title, field, log = true, besides = [] }, lanes, { unit, others, fan }) {
  const values = (some) => some.flatMap(({ frames }) => frames.map((frame) => frame[field]));
  const runs = [...lanes, ...others, ...fan];
  const sound = runs.filter((run) => (run.closing ?? run).reason !== "diverged");
  const span = extent([...values(sound.length ? sound : runs), ...(sound.includes(lanes[0]) ? besides : [])], log);
  const traces = lanes.map((lane) => curve(fan.length ? { ...lane, width: 4 } : lane, field, unit));
  const xaxis = axis(null, false, { title: { text: AXIS_TITLES[unit] } });
  const yaxis = axis(span, log);
  if (span && sound.length && sound.length < runs.length) {
    // A diverged run may leave the chart rather than flatten everyone else.
    const [low, high] = yaxis.type === "log" ? span.map(Math.log10) : span;
    yaxis.range = [low - 0.05 * (high - low), high + 0.15 * (high - low)];
  }
  const drawn = lanes.length > 1 ? lanes.filter((_, i) => traces[i].x.length) : [];
  const keys = drawn.map((lane) => [lane.label, lane.colour, lane.dash]);
  return { name, title, field, keys, traces, others, fan, layout: { xaxis, yaxis } };
}

function marksOn(frames, field, unit, name, marker) {
  return { x: frames.map((f) => f[unit]), y: frames.map((f) => f[field]), mode: "markers", marker, name };
}

const followsResidual = ({ opening }) => opening?.settings.mu_rule === "residual";

function smoothingChart(lanes, view) {
  const about = { name: "mu", title: "Smoothing μ", field: "mu" };
  const [{ opening, frames }] = lanes;
  const { mu0, sigma } = opening?.settings ?? {};
  if (lanes.length > 1 || mu0 == null || sigma == null) return courseChart(about, lanes, view);
  // The test of iteration k chooses the μ of iteration k + 1.
  const schedule = followsResidual(lanes[0]) ? [] : frames.map(({ iteration }) => mu0 / Math.max(iteration, 1) ** sigma);
  const chart = courseChart({ ...about, besides: schedule }, lanes, view);
  if (schedule.length) {
    chart.traces.unshift(stroke(frames.map((f) => f[view.unit]), schedule, NEUTRAL, "dot", { width: 1.5 }));
    chart.keys.push(["μ₀/(k+1)", NEUTRAL, "dot", "σ"]);
  }
  // Where it fails on every step, the badge says so.
  const broken = frames.filter((frame) => frame.holds === false);
  if (broken.length && frames.some((frame) => frame.holds)) {
    chart.traces.push(marksOn(broken, "mu", view.unit, "assumption fails", { color: ALERT, symbol: "x", size: 9 }));
    chart.keys.push(["assumption fails", ALERT, "cross"]);
  }
  return chart;
}

function residualChart(lanes, view) {
  const chart = courseChart({ name: "stationarity", title: "Residual ρ", field: "stationarity" }, lanes, view);
  if (lanes.length === 1) chart.keys.push(["0 at a stationary point", "", "none"]);
  return chart;
}

// The automatic mode changes its λ and v as it goes.
export const hasOneObjective = ({ opening, frames }) => opening?.settings.lam != null && frames[0]?.objective != null;

// Another λ, v, loss or penalty makes another objective, so only the methods that share the first's are drawn.
function gapChart(lanes, view) {
  const model = (run) => OBJECTIVE_SETTINGS.map((name) => (run.opening ?? run).settings[name]).join();
  const scored = lanes.filter(({ frames }) => frames.some((frame) => frame.objective != null));
  const rivals = scored.filter((lane) => model(lane) === model(scored.find(hasOneObjective)));
  const [best] = extent(rivals.flatMap(({ frames }) => frames.map((frame) => frame.objective)), false);
  const withGaps = (run) => {
    const counts = run.frames.length && model(run) === model(rivals[0]);
    const gapOf = ({ objective }) => (counts && objective > best ? objective - best : null);
    return { ...run, frames: run.frames.map((frame) => ({ ...frame, gap: gapOf(frame) })) };
  };
  const [gapped, others, fan] = [lanes, view.others, view.fan].map((runs) => runs.map(withGaps));
  const chart = courseChart({ name: "objective", title: "Objective − best", field: "gap" }, gapped, { ...view, others, fan });
  if (rivals.length < scored.length) chart.keys.push(["other objectives left out", "", "none"]);
  return withRefusals(chart, gapped, view);
}

function objectiveChart(lanes, view) {
  const has = (field) => lanes.some(({ frames }) => frames.some((frame) => frame[field] != null));
  const about = { name: "objective", title: "Objective", field: "objective" };
  if (!has("objective")) return courseChart({ ...about, title: "ℓ1 loss", field: "loss" }, lanes, view);
  if (lanes.length > 1 && view.gap && lanes.some(hasOneObjective)) return gapChart(lanes, view);
  if (lanes.length > 1 || !has("H")) return withRefusals(courseChart(about, lanes, view), lanes, view);
  const [lane] = lanes;
  const chart = courseChart({ ...about, title: "Objective and H", besides: lane.frames.map((f) => f.H) }, lanes, view);
  chart.traces.push(curve({ ...lane, label: "H", colour: SECOND, dash: "dot" }, "H", view.unit));
  chart.keys.push(["f + λΦ", lane.colour, "solid"], ["H", SECOND, "dot"]);
  return withRefusals(chart, lanes, view);
}

function errorChart({ lanes, opening }, view) {
  let about = { title: "Held-out error", field: "held_out_error" };
  if (opening.truth) about = opening.is_picture ? { title: "PSNR, dB", field: "psnr", log: false } : { title: "RMSE", field: "rmse" };
  const chart = courseChart({ name: "score", ...about }, lanes, view);
  if (view.others.length && lanes.length === 1) chart.keys.push(["this run", lanes[0].colour, "solid"]);
  return withRefusals(chart, lanes, view);
}

function withRefusals(chart, lanes, { unit }) {
  const refused = lanes.flatMap(({ frames }) => frames.filter((frame) => frame.refused));
  if (refused.length) {
    chart.traces.push(marksOn(refused, chart.field, unit, "refused step", { color: ALERT, symbol: "triangle-down", size: 10 }));
    chart.keys.push(["refused step", ALERT, "triangle"]);
  }
  return chart;
}

const SWAPS = {
  residual: { text: "ρ", label: "Show the stationarity residual ρ instead", residual: true },
  mu: { text: "μ", label: "Show the smoothing μ instead", residual: false },
};

// The curves of the whole run so far. The part that playback has not reached lies under a veil,
// but not the last `unveiled` traces, which are the other runs'.
export function courseCharts(timeline, view) {
  const { lanes } = timeline;
  const has = (field) => lanes.some(({ frames }) => frames.some((frame) => frame[field] != null));
  // The start has no residual, but a method that has an objective there will have one.
  const hasResidual = has("stationarity") || lanes.some((lane) => !lane.closing && hasOneObjective(lane));
  const mayHaveMu = has("mu") || (!hasResidual && lanes.some(({ frames, closing }) => !closing && frames.length <= 2));
  const charts = [objectiveChart(lanes, view), errorChart(timeline, view)];
  if (mayHaveMu) charts.unshift(smoothingChart(lanes, view));
  if (hasResidual && !mayHaveMu) charts.unshift(residualChart(lanes, view));
  if (hasResidual && mayHaveMu) {
    // The two take turns in one place. The residual comes last, so the others keep their number keys.
    const showsResidual = view.residual ?? followsResidual(lanes[0]);
    Object.assign(charts[0], { isBehind: showsResidual, swap: SWAPS.residual });
    charts.push({ ...residualChart(lanes, view), isBehind: !showsResidual, swap: SWAPS.mu });
  }
  return charts.map((chart) => {
    const tracesOf = (runs) => runs.map((run) => curve(run, chart.field, view.unit)).filter(({ x }) => x.length);
    const [fan, others] = [chart.fan, chart.others].map(tracesOf);
    return { ...chart, traces: [...fan, ...chart.traces, ...others], unveiled: others.length };
  });
}
