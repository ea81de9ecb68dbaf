// The charts of quantities against the course of the run. The scene's table says which there are.

export const [NEUTRAL, ALERT, SECOND] = ["#8C8C8C", "#D55E00", "#009E73"];
export const PREVIOUS = { colour: NEUTRAL, dash: "solid", opacity: 0.6, isPrevious: true };
const AXIS_TITLES = { iteration: "iteration k", svds: "SVDs", seconds: "seconds" };
// Before a run has this many frames, it is not known which quantities it has.
const TELLING_FRAMES = 3;

export const short = (/** @type {number} */ x) => (x == null ? "–" : String(Number(x.toPrecision(3))));

/** @param {number[]} values @param {boolean} isLog */
export function extent(values, isLog) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value == null || (isLog && value <= 0)) continue;
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : null;
}

/** @param {Run[]} runs @param {string} field */
const valuesOf = (runs, field) => runs.flatMap(({ frames }) => frames.map((frame) => frame[field]));
/** @param {Run[]} runs @param {string} field */
const anyHas = (runs, field) => runs.some(({ frames }) => frames.some((frame) => frame[field] != null));

// A logarithmic axis only where the values need one: over a short span its ticks read badly.
/** @param {number[]} span @param {boolean} isLog @returns {Layout} */
function axis(span, isLog) {
  const decades = span ? Math.log10(span[1] / span[0]) : 0;
  const wide = isLog && decades > 1;
  const ticks = wide ? { dtick: decades < 2 ? "D2" : Math.ceil(decades / 5) } : { nticks: 5 };
  return { type: wide ? "log" : "linear", automargin: false, tickformat: "~g", ...ticks };
}

/** @param {number[]} x @param {number[]} y @param {string} color @returns {Trace} */
export function stroke(x, y, color, dash = "solid", more = {}) {
  const mode = x.length > 1 ? "lines" : "markers";
  return { x, y, mode, marker: { color }, line: { color, dash, width: 2.5, ...more }, name: "" };
}

/** @param {Run} run @param {Quantity} quantity @param {Unit} unit @returns {Trace} */
function curve({ frames, colour, dash, label, opacity, width = 2.5 }, { name, is_stepped: isStepped }, unit) {
  const known = frames.filter((frame) => frame[name] != null);
  const trace = stroke(known.map((f) => f[unit]), known.map((f) => f[name]), colour, dash, { shape: isStepped ? "hv" : "linear", width });
  // Plotly reads a name as HTML, and a label can hold a visitor's formula.
  return { ...trace, name: label.replaceAll("&", "&amp;").replaceAll("<", "&lt;"), opacity };
}

// The `extras` are drawn with the first run's own curve, and the axis has room for them.
/** @param {Quantity} quantity @param {Run[]} lanes @param {View} view @param {Trace[]} extras @returns {Chart} */
function plainChart(quantity, lanes, { unit, others, overlay }, extras = []) {
  const { name: field, is_log: isLog } = quantity;
  const runs = [...lanes, ...others, ...overlay];
  const sound = runs.filter((run) => run.closing?.reason !== "diverged");
  const besides = sound.includes(lanes[0]) ? extras.flatMap(({ y }) => y) : [];
  const span = extent([...valuesOf(sound.length ? sound : runs, field), ...besides], isLog);
  const xaxis = { ...axis(null, false), title: { text: AXIS_TITLES[unit] } };
  const yaxis = axis(span, isLog);
  if (span && sound.length && sound.length < runs.length) {
    // A diverged run may leave the chart rather than flatten everyone else.
    const [low, high] = yaxis.type === "log" ? span.map(Math.log10) : span;
    yaxis.range = [low - 0.05 * (high - low), high + 0.15 * (high - low)];
  }
  const own = lanes.map((lane) => curve(overlay.length ? { ...lane, width: 4 } : lane, quantity, unit));
  const [under, over] = [overlay, others].map((some) => some.map((run) => curve(run, quantity, unit)).filter(({ x }) => x.length));
  const named = lanes.length > 1 ? lanes.filter((_, i) => own[i].x.length) : [];
  return {
    name: quantity.chart,
    title: quantity.title,
    field,
    keys: named.map((lane) => [lane.label, lane.colour, lane.dash]),
    traces: [...under, ...own, ...extras, ...over],
    otherTraces: over.length,
    layout: { xaxis, yaxis },
  };
}

/** @param {Chart} chart @param {Frame[]} frames @param {Unit} unit @param {string} name @param {"x" | "triangle-down"} symbol */
function withMarks(chart, frames, unit, name, symbol) {
  if (!frames.length) return chart;
  const marks = { x: frames.map((f) => f[unit]), y: frames.map((f) => f[chart.field]), mode: "markers", name };
  chart.traces.splice(chart.traces.length - chart.otherTraces, 0, { ...marks, marker: { color: ALERT, symbol, size: 9 } });
  chart.keys.push([name, ALERT, symbol === "x" ? "cross" : "triangle"]);
  return chart;
}

/** @param {Chart} chart @param {Run[]} lanes @param {View} view */
function withRefusals(chart, lanes, { unit }) {
  return withMarks(chart, lanes.flatMap(({ frames }) => frames.filter((frame) => frame.refused)), unit, "refused step", "triangle-down");
}

const followsResidual = (/** @type {Run} */ { settings }) => settings?.mu_rule === "residual";

// The automatic mode turns from one model to another, and has no setting for λ.
export const hasOwnObjective = (/** @type {Run} */ { settings, frames }) => "lam" in (settings ?? {}) && frames[0]?.objective != null;

// Another λ, v, loss or penalty makes another objective, so only the iterates are drawn that share
// the one on which the first run ends.
/** @type {ChartMaker} */
function gapChart(quantity, lanes, view) {
  /** @param {Run} run */
  const model = ({ settings, frames }, frame = frames.at(-1)) => [frame.lam, frame.v, settings.loss, settings.quantile, settings.penalty].join();
  const scored = lanes.filter((lane) => anyHas([lane], "objective"));
  const shared = model(scored.find(hasOwnObjective));
  const rivals = scored.filter((lane) => model(lane) === shared);
  const counted = (/** @type {Run} */ run) => run.frames.filter((frame) => model(run, frame) === shared);
  const [best] = extent(rivals.flatMap(counted).map(({ objective }) => objective), false);
  const withGaps = (/** @type {Run} */ run) => {
    return { ...run, frames: counted(run).filter(({ objective }) => objective > best).map((frame) => ({ ...frame, gap: frame.objective - best })) };
  };
  const [gapped, others, overlay] = [lanes, view.others, view.overlay].map((runs) => runs.map(withGaps));
  const chart = plainChart({ ...quantity, name: "gap", title: "Objective − best" }, gapped, { ...view, others, overlay });
  if (rivals.length < scored.length) chart.keys.push(["other objectives left out", "", "none"]);
  return withRefusals(chart, gapped, view);
}

// The charts that show more than their curves. Any other is plain.
/** @typedef {(quantity: Quantity, lanes: Run[], view: View) => Chart} ChartMaker */
/** @type {Record<string, ChartMaker>} */
const ANNOTATED = {
  mu(quantity, lanes, view) {
    const [{ settings, frames }] = lanes;
    const { mu0, sigma } = settings ?? {};
    if (lanes.length > 1 || mu0 == null || sigma == null) return plainChart(quantity, lanes, view);
    // The test of iteration k chooses the μ of iteration k + 1.
    const schedule = frames.map(({ iteration }) => mu0 / Math.max(iteration, 1) ** sigma);
    const extras = followsResidual(lanes[0]) || settings.continuation ? [] : [stroke(frames.map((f) => f[view.unit]), schedule, NEUTRAL, "dot", { width: 1.5 })];
    const chart = plainChart(quantity, lanes, view, extras);
    if (extras.length) chart.keys.push(["μ₀/(k+1)", NEUTRAL, "dot", "σ"]);
    // Where the assumption fails on every step, the badge says so instead.
    const broken = frames.some((frame) => frame.assumption_holds) ? frames.filter((frame) => frame.assumption_holds === false) : [];
    return withMarks(chart, broken, view.unit, "assumption fails", "x");
  },

  objective(quantity, lanes, view) {
    if (quantity.name !== "objective") return plainChart(quantity, lanes, view);
    if (lanes.length > 1 && view.gap && lanes.some(hasOwnObjective)) return gapChart(quantity, lanes, view);
    if (lanes.length > 1 || !anyHas(lanes, "H")) return withRefusals(plainChart(quantity, lanes, view), lanes, view);
    const energy = curve({ ...lanes[0], label: "H", colour: SECOND, dash: "dot" }, { ...quantity, name: "H" }, view.unit);
    const chart = plainChart(quantity, lanes, view, [energy]);
    chart.keys.push(["f + λΦ", lanes[0].colour, "solid"], ["H", SECOND, "dot"]);
    if (lanes[0].settings.continuation) chart.keys.push(["λ and v change", "", "none"]);
    return withRefusals(chart, lanes, view);
  },

  score(quantity, lanes, view) {
    const chart = plainChart(quantity, lanes, view);
    if (view.others.length && lanes.length === 1) chart.keys.push(["this run", lanes[0].colour, "solid"]);
    return withRefusals(chart, lanes, view);
  },

  stationarity(quantity, lanes, view) {
    const chart = plainChart(quantity, lanes, view);
    if (lanes.length === 1) chart.keys.push(["0 at a stationary point", "", "none"]);
    return chart;
  },
};

// For each chart, the first of its quantities that the runs have, or may yet turn out to have.
/** @param {Quantity[]} table @param {Run[]} lanes */
function drawnQuantities(table, lanes) {
  const isEarly = lanes.some(({ frames, closing }) => !closing && frames.length < TELLING_FRAMES);
  return [...new Set(table.map(({ chart }) => chart))].flatMap((name) => {
    const rows = table.filter(({ chart }) => chart === name);
    const known = rows.filter((row) => anyHas(lanes, row.name));
    return known.length || !isEarly ? known.slice(0, 1) : rows.slice(-1);
  });
}

// The curves of the whole run so far.
/** @param {{lanes: Run[], scene: Scene}} timeline @param {View} view @returns {Chart[]} */
export function courseCharts({ lanes, scene }, view) {
  const drawn = drawnQuantities(scene.curves, lanes);
  const front = view.front ?? (followsResidual(lanes[0]) && !lanes[0].settings.continuation ? "stationarity" : null);
  return drawn.map((quantity) => {
    const chart = (ANNOTATED[quantity.chart] ?? plainChart)(quantity, lanes, view);
    const partner = drawn.find((other) => other.behind === quantity.chart || other.chart === quantity.behind);
    return partner ? { ...chart, partner, isBehind: front === partner.chart || (Boolean(quantity.behind) && front !== quantity.chart) } : chart;
  });
}
