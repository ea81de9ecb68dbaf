// Small runs for the tests, in the format of gimspg/player/assets/player/types.d.ts.

import { Timeline } from "../../gimspg/player/assets/player/timeline.js";

export const VIEW = { unit: "iteration", others: [], overlay: [] };
export const SCENE = {
  truth: "truth.png",
  spectrum: [100, 10],
  shown: 20,
  curves: [
    { name: "mu", chart: "mu", title: "μ", is_log: true },
    { name: "objective", chart: "objective", title: "Objective", is_log: true },
    { name: "loss", chart: "objective", title: "Loss", is_log: true },
    { name: "rmse", chart: "score", title: "RMSE", is_log: true },
    { name: "stationarity", chart: "stationarity", title: "ρ", is_log: true, behind: "mu" },
  ],
};

// From a list of values for each quantity. A `reason` of null leaves the run unfinished.
export function update(columns, { reason = "converged", settings = {}, scene = SCENE } = {}) {
  const [first] = Object.values(columns);
  const frames = first.map((_, k) => ({ iteration: k, ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[k]])) }));
  return { opening: { settings, scene }, frames, closing: reason && { reason } };
}

export const sourceOf = (count, read) => ({ id: "test", lanes: Array.from({ length: count }, (_, i) => ({ label: `lane ${i}` })), read });

export function timelineOf(...updates) {
  const timeline = new Timeline(sourceOf(updates.length));
  timeline.extend(updates);
  return timeline;
}
