import assert from "node:assert/strict";
import test from "node:test";

import { courseCharts } from "../../gimspg/player/assets/player/curves.js";
import { spectrumCharts } from "../../gimspg/player/assets/player/spectra.js";
import { bareAxes, fitsAxes } from "../../gimspg/player/assets/player/tracing.js";
import { SCENE, timelineOf, update, VIEW } from "./runs.js";

const fields = (charts) => charts.filter(({ isBehind }) => !isBehind).map(({ field }) => field);
const labels = ({ keys }) => keys.map(([label]) => label);

test("a new row of the table is a new chart, with the pinned runs on it", () => {
  const scene = { ...SCENE, curves: [...SCENE.curves, { name: "h", chart: "h", title: "h" }] };
  const [pin] = timelineOf(update({ h: [5, 6] })).lanes;
  const charts = courseCharts(timelineOf(update({ loss: [2, 1], h: [3, 4] }, { scene })), { ...VIEW, others: [pin] });
  assert.deepEqual(fields(charts), ["loss", "h"]);
  assert.deepEqual(charts[1].traces.map(({ y }) => y), [[3, 4], [5, 6]]);
});

test("ρ shares μ's place, and has it alone where there is no μ", () => {
  const both = { mu: [1], stationarity: [1] };
  assert.deepEqual(fields(courseCharts(timelineOf(update(both)), VIEW)), ["mu"]);
  assert.deepEqual(fields(courseCharts(timelineOf(update(both)), { ...VIEW, front: "stationarity" })), ["stationarity"]);
  assert.deepEqual(fields(courseCharts(timelineOf(update(both, { settings: { mu_rule: "residual" } })), VIEW)), ["stationarity"]);
  assert.deepEqual(fields(courseCharts(timelineOf(update({ stationarity: [1] })), VIEW)), ["stationarity"]);
});

test("a diverged run leaves the chart rather than flatten the others", () => {
  const [chart] = courseCharts(timelineOf(update({ rmse: [1, 0.001] }), update({ rmse: [1, 1e9] }, { reason: "diverged" })), VIEW);
  const [low, high] = chart.layout.yaxis.range;
  assert.ok(low < -3 && high > 0 && high < 1);
});

test("the gap to the best counts only the values of one objective", () => {
  const race = [
    { objective: [2, 9, 7], lam: [8, 3, 3] },
    { objective: [9, 5], lam: [3, 3] },
    { objective: [2, 1], lam: [1, 1] },
  ].map((columns) => update(columns, { settings: { lam: null } }));
  const [chart] = courseCharts(timelineOf(...race), { ...VIEW, gap: true });
  assert.deepEqual(chart.traces.map(({ y }) => y), [[4, 2], [4], []]);
});

test("v comes down a spectrum that starts empty, on an axis that stands still", () => {
  const run = update({ v: [500, 50, 0.01], lam: [900, 90, 9], kept: [0, 1, 2], rank: [0, 1, 2], spectrum: [[], [80], [100, 10]] });
  const timeline = timelineOf(run);
  const charts = [0, 1, 2].map((k) => spectrumCharts(timeline, timeline.at(k, "iteration"))[0]);
  assert.deepEqual(charts.map((chart) => labels(chart).at(-1)), ["v 500, λ 900", "v 50, λ 90", "v 0.01, λ 9"]);
  assert.deepEqual(charts.map(({ traces }) => traces.at(-1).y[0]), [500, 50, 0.01]);
  assert.equal(new Set(charts.map(({ layout }) => String(layout.yaxis.range))).size, 1);
  const [low, high] = charts[0].layout.yaxis.range;
  assert.ok(10 ** low < 0.01 && 10 ** high > 500);
});

test("a penalty that shrinks every value has no key for kept ones", () => {
  const timeline = timelineOf(update({ v: [5], kept: [0], spectrum: [[80, 2]] }));
  assert.deepEqual(labels(spectrumCharts(timeline, timeline.at(0, "iteration"))[0]), ["shrunk", "truth", "v 5"]);
});

test("a preview keeps the axes until its curves overflow them or fill too little", () => {
  const chartOf = (rmse) => courseCharts(timelineOf(update({ rmse })), VIEW)[0];
  const { layout } = bareAxes(chartOf([1, 1e-3]));
  assert.deepEqual([[1, 1e-3], [1, 6e-4], [1, 1e-5], [1, 0.05]].map((rmse) => fitsAxes(chartOf(rmse), layout)), [true, true, false, false]);
});
