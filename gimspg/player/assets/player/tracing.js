// Draws a chart's traces on a canvas over Plotly's axes, fast enough to follow a drag.

import { extent } from "./curves.js";

// The lengths of dashes and gaps, in widths of the line, as Plotly draws them.
/** @type {Record<string, number[]>} */
const DASH_PATTERNS = { dot: [1.2, 1.2], dash: [3.6, 3.6], dashdot: [3.6, 1.2, 1.2, 1.2], longdash: [6, 6], longdashdot: [6, 2.4, 1.2, 2.4] };
// The axes stay while the curves overflow them by less than the first share and fill more than the
// second. New axes leave the third to spare, since a drag tends to go on the same way.
const [OVERFLOW, LEAST_FILL, SPARE] = [0.02, 0.4, 0.2];

/** @param {string} type @param {number} value */
const onAxis = (type, value) => (type === "log" ? Math.log10(value) : value);

// The range that shows the traces, in the axis's own units: decades, on a logarithmic one.
/** @param {Chart} chart @param {string} side @returns {number[]} */
function needed({ traces, layout }, side) {
  const { type, range } = layout[`${side}axis`];
  return range ?? extent(traces.flatMap((trace) => trace[side]), type === "log")?.map((end) => onAxis(type, end));
}

/** @param {Chart} chart @param {Layout} layout */
export function fitsAxes(chart, layout) {
  return ["x", "y"].every((side) => {
    const [wanted, { type, range }] = [needed(chart, side), layout[`${side}axis`]];
    if (!wanted) return true;
    if ((type === "log") !== (chart.layout[`${side}axis`].type === "log")) return false;
    const width = range[1] - range[0];
    const isWithin = wanted[0] >= range[0] - OVERFLOW * width && wanted[1] <= range[1] + OVERFLOW * width;
    return isWithin && wanted[1] - wanted[0] >= LEAST_FILL * width;
  });
}

// The chart without its traces, on axes that have room for them.
/** @param {Chart} chart @returns {Chart} */
export function bareAxes(chart) {
  /** @param {string} side @param {number} below @param {number} above */
  const roomy = (side, below, above) => {
    const given = chart.layout[`${side}axis`];
    const [low, high] = needed(chart, side) ?? [0, 1];
    const width = high - low || 1;
    return { range: [low - below * width, high + above * width], ...given };
  };
  return { ...chart, traces: [], layout: { xaxis: roomy("x", 0, SPARE), yaxis: roomy("y", SPARE / 2, SPARE / 2) } };
}

/** @param {HTMLCanvasElement} canvas @param {Trace[]} traces @param {Layout} layout */
export function traceOn(canvas, traces, { xaxis, yaxis, width, height, margin }) {
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const [across, down] = [width - margin.l - margin.r, height - margin.t - margin.b];
  pen.rect(margin.l, margin.t, across, down);
  pen.clip();
  /** @param {Layout} axis @param {number} value */
  const share = ({ type, range: [from, to] }, value) => (onAxis(type, value) - from) / (to - from);
  for (const trace of traces) {
    const points = /** @type {number[]} */ (trace.x)
      .map((x, i) => [margin.l + across * share(xaxis, x), margin.t + down * (1 - share(yaxis, trace.y[i] ?? NaN))])
      .filter(([, y]) => Number.isFinite(y));
    pen.globalAlpha = trace.opacity ?? 1;
    pen.beginPath();
    if (trace.mode === "markers") drawMarks(pen, points, trace.marker);
    else drawPath(pen, points, trace);
  }
}

/** @param {CanvasRenderingContext2D} pen @param {number[][]} points @param {Trace} trace */
function drawPath(pen, points, { line, fillcolor }) {
  points.forEach(([x, y], i) => {
    if (i && line?.shape === "hv") pen.lineTo(x, points[i - 1][1]);
    pen.lineTo(x, y);
  });
  if (fillcolor) return Object.assign(pen, { fillStyle: fillcolor }).fill();
  pen.setLineDash((DASH_PATTERNS[line.dash] ?? []).map((length) => length * line.width));
  Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width, lineJoin: "round" }).stroke();
}

/** @param {CanvasRenderingContext2D} pen @param {number[][]} points @param {Trace} marker */
function drawMarks(pen, points, { color, symbol = "circle", size = 6 }) {
  const r = size / 2;
  /** @type {Record<string, number[][][]>} */
  const outlines = { x: [[[-r, -r], [r, r]], [[-r, r], [r, -r]]], "triangle-down": [[[-r, -r], [r, -r], [0, r]]] };
  for (const [x, y] of points) {
    for (const [[dx, dy], ...rest] of outlines[symbol] ?? [[[r, 0]]]) {
      pen.moveTo(x + dx, y + dy);
      for (const corner of rest) pen.lineTo(x + corner[0], y + corner[1]);
    }
    if (!outlines[symbol]) pen.arc(x, y, r, 0, 2 * Math.PI);
  }
  pen.setLineDash([]);
  Object.assign(pen, { strokeStyle: color, fillStyle: color, lineWidth: 2 });
  if (["x", "circle-open"].includes(symbol)) pen.stroke();
  else pen.fill();
}
