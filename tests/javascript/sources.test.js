import assert from "node:assert/strict";
import test from "node:test";

import { recordedSource } from "../../gimspg/player/assets/player/replay.js";
import { readAll, Unreachable } from "../../gimspg/player/assets/player/source.js";
import { Timeline } from "../../gimspg/player/assets/player/timeline.js";
import { SCENE, sourceOf, timelineOf, update } from "./runs.js";

const { signal } = new AbortController();

test("a source is asked for what is missing, and again after it was out of reach", async (t) => {
  t.mock.method(globalThis, "setTimeout", (wake) => wake());
  const { opening, frames, closing } = update({ rmse: [3, 2, 1] });
  const answers = [{ opening, frames: frames.slice(0, 2) }, new Unreachable("away"), { frames: frames.slice(2), closing }];
  const [asked, reports] = [[], []];
  const timeline = new Timeline(
    sourceOf(1, async ([have]) => {
      const answer = answers[asked.push(have) - 1];
      if (answer instanceof Error) throw answer;
      return [answer];
    }),
  );
  await readAll(timeline, signal, (trouble) => reports.push(trouble));
  assert.deepEqual(asked, [-1, 2, 2]);
  assert.deepEqual(reports, [undefined, "away", undefined]);
  assert.deepEqual(timeline.lanes[0].frames, frames);
});

test("any other error is passed on as itself", async () => {
  const timeline = new Timeline(sourceOf(1, async () => JSON.parse("{")));
  await assert.rejects(readAll(timeline, signal, assert.fail), SyntaxError);
});

test("an answer that comes after its run was dropped is ignored", async () => {
  const dropping = new AbortController();
  const timeline = new Timeline(sourceOf(1, async () => (dropping.abort(), [update({ rmse: [1] })])));
  await readAll(timeline, dropping.signal, assert.fail);
  assert.equal(timeline.ready, false);
});

test("a replay's slider replaces only the lanes that it moves", async () => {
  const slider = { setting: "beta", lanes: [0], value: 0.4, runs: [[0.8, [update({ rmse: [8] }, { scene: null })]]] };
  const recorded = { lanes: [{}, {}], updates: [update({ rmse: [4] }), update({ rmse: [1] }, { scene: null })], slider };
  const timeline = timelineOf(...(await recordedSource(recorded, 0.8).read()));
  assert.deepEqual(timeline.lanes.map(({ frames }) => frames[0].rmse), [8, 1]);
  assert.equal(timeline.scene, SCENE);
});

test("a race waits for its slowest unfinished run, and is compared at equal cost", () => {
  const ended = update({ svds: [0, 1, 2, 3, 4, 5], estimate: ["a", "b"] });
  const timeline = timelineOf(ended, update({ svds: [0, 2, 4] }, { reason: null }));
  assert.deepEqual([timeline.end("iteration"), timeline.end("svds")], [2, 4]);
  const moments = timeline.at(3, "svds");
  assert.deepEqual(moments.map(({ index }) => index), [3, 1]);
  assert.equal(moments[0].pictured.estimate, "b");
});
