import assert from "node:assert/strict";
import test from "node:test";

import { describeMove } from "../../gimspg/player/assets/player/moves.js";
import { previewOf } from "../../gimspg/player/assets/player/preview.js";
import { SliderRuns } from "../../gimspg/player/assets/player/slider_runs.js";
import { timelineOf, update } from "./runs.js";

const BETA = { key: "beta", symbol: "β", lanes: [0], values: [0, 0.25, 0.5, 0.75, 1] };

test("a held slider wants its nearest stop, then the rest from coarse to fine, then its own value", () => {
  const along = new SliderRuns(BETA);
  assert.deepEqual(along.wantedAt(0.1, 0.4), [0, 0.5, 1, 0.25, 0.75, 0.1]);
  along.receive([[0, [update({ rmse: [1] })]]]);
  assert.deepEqual(along.missing, [0.5, 1, 0.25, 0.75]);
});

test("nearness on a logarithmic slider is by ratio", () => {
  assert.deepEqual([false, true].map((is_log) => new SliderRuns({ ...BETA, is_log }).nearest(4, [1, 10])), [1, 10]);
});

test("a preview says when it is not the run at the slider's own value", () => {
  const [along, live] = [new SliderRuns(BETA), timelineOf(update({ rmse: [4], rank: [2] }))];
  along.receive([[0.75, [update({ rmse: [4, 0.5], rank: [9, 3] })]]]);
  assert.equal(previewOf(along, live, 0.4, 0.75).text, "β = 0.75: RMSE 0.5 at rank 3 after 1 iterations.");
  assert.match(previewOf(along, live, 0.4, 0.7).text, /^β = 0.75, the nearest run computed/);
  assert.deepEqual(previewOf(along, live, 0.4, 0.5).timeline.lanes, live.lanes);
});

test("a move is costed at the same error, unless the errors are far apart", () => {
  const run = (beta, rmse, reason) => {
    const [lane] = timelineOf(update({ rmse, svds: rmse.map((_, k) => k) }, { reason })).lanes;
    return { ...lane, label: "GIMSPG", given: { beta: ["β", beta] } };
  };
  const before = run(0.4, [9, 1, 1, 1, 1]);
  assert.equal(describeMove(before, run(0.7, [9, 5, 3, 1])), "β 0.4 → 0.7: 2 more SVDs to the same error");
  assert.equal(describeMove(before, run(0.7, [9, 5])), "β 0.4 → 0.7: final RMSE 1 → 5");
  assert.equal(describeMove(before, run(0.7, [9, 99], "diverged")), "β 0.4 → 0.7: it now diverges");
});
