// Makes the player follow a slider while it is held, and fetches the runs along it ahead of need.

import { previewOf } from "./preview.js";
import { SliderRuns } from "./slider_runs.js";
import { pause, unlessUnreachable } from "./source.js";

// If a run stays on show this long, someone is watching, so the first slider's previews are begun.
const DWELL_MS = 2000;
// Previews that are neither held nor shown are given up after this much waiting for the source.
const MOST_AHEAD_MS = 30_000;
// Once a slider has been pointed at, runs this quick get previews for the other sliders too.
const QUICK_SECONDS = 0.15;
const ASK_AGAIN_MS = 500;

export class SliderFollower {
  // The parameters of the slider that was last moved, and of the one last pointed at or focused.
  lastMoved = "";
  #lastNear = "";
  /** @type {import("./timeline.js").Timeline} */
  #timeline = null;
  /** @type {Map<string, SliderRuns>} */
  #known = new Map();
  // The slider being dragged. After its release, `releasedOn` is the run that was then on show.
  /** @type {{param: string, value: number, releasedOn?: import("./timeline.js").Timeline}} */
  #drag = null;
  #hasDwelt = false;
  #hasPointed = false;
  #isAsking = false;

  /** @param {import("./player.js").Player} player @param {AbortSignal} signal */
  constructor(player, signal) {
    this.player = player;
    this.signal = signal;
    addEventListener("gp-slider", ({ detail }) => this.#hear(detail), { signal });
    document.addEventListener("visibilitychange", () => this.refresh(), { signal });
  }

  // The run that the page now asks for. Previews that still hold for it are kept.
  /** @param {import("./timeline.js").Timeline} timeline */
  expect(timeline) {
    [this.#timeline, this.#hasDwelt] = [timeline, false];
    this.#known = new Map(Object.values(this.#sliders).map((slider) => [slider.key, this.#known.get(slider.key) ?? new SliderRuns(slider)]));
    setTimeout(() => {
      this.#hasDwelt ||= timeline === this.#timeline;
      this.refresh();
    }, DWELL_MS);
    this.refresh();
  }

  // The slider whose runs the overlay shows: the one last moved, or else the first.
  get chosen() {
    return Object.hasOwn(this.#sliders, this.lastMoved) ? this.lastMoved : Object.keys(this.#sliders)[0];
  }

  // Call whenever the run, the switches or the previews have changed.
  refresh() {
    if (this.signal.aborted || !this.#timeline) return;
    const { player } = this;
    // After a release the preview stays up, until the run that was asked for can replace it.
    if (this.#drag?.releasedOn && player.timeline !== this.#drag.releasedOn && !player.coming) this.#drag = null;
    const drag = this.#drag;
    const held = this.#onShow(drag?.param);
    player.showPreview(held && previewOf(held, player.timeline, player.timeline.source.sliders[drag.param].value, drag.value));
    player.switches.offerOverlay(Boolean(this.chosen));
    player.showOverlay(player.switches.states.fan ? this.#onShow(this.chosen)?.overlay : null);
    player.root.dataset.previewed = Object.keys(this.#sliders).filter((param) => !this.#runsOf(param).missing.length).join(" ");
    this.#fetch().catch((error) => player.fail(error));
  }

  get #sliders() {
    return this.#timeline?.source.sliders ?? {};
  }

  /** @param {string} param */
  #runsOf(param) {
    return this.#known.get(this.#sliders[param]?.key);
  }

  // The slider's runs, if they belong with the run that is on show.
  /** @param {string} param */
  #onShow(param) {
    const { timeline } = this.player;
    return timeline?.scene && this.#known.get(timeline.source.sliders?.[param]?.key);
  }

  /** @param {SliderEvent} event */
  #hear({ param, phase, value }) {
    if (!this.#runsOf(param)) return;
    this.#lastNear = param;
    this.#hasPointed ||= phase === "pointed";
    if (phase === "moved") [this.#drag, this.lastMoved] = [{ param, value }, param];
    if (phase === "released") {
      const isUnchanged = value === this.#sliders[param].value;
      this.#drag = isUnchanged ? null : { param, value, releasedOn: this.player.timeline };
      if (isUnchanged) this.player.transport.replay();
    }
    this.refresh();
  }

  // The slider to ask about now and the values wanted of it, if any.
  /** @returns {[SliderRuns?, number[]?]} */
  #next() {
    const [drag, timeline, sliders] = [this.#drag, this.#timeline, this.#sliders];
    const held = drag && !drag.releasedOn && this.#runsOf(drag.param);
    const urgent = held ? held.wantedAt(drag.value, sliders[drag.param].value) : [];
    if (urgent.length) return [held, urgent];
    // Nothing else is asked for while the visitor waits for a real run, or is not looking.
    if (drag || !timeline.complete || document.hidden) return [];
    const isQuick = timeline.lanes.every(({ frames }) => frames.at(-1)?.seconds < QUICK_SECONDS);
    const own = Object.keys(sliders).filter((param) => sliders[param].lanes[0] === 0);
    const likely = [this.#lastNear, ...(this.#hasDwelt ? own.slice(0, this.#hasPointed && isQuick ? Infinity : 1) : [])];
    const ahead = likely.map((param) => this.#runsOf(param)).filter((runs) => runs?.waitedMs < MOST_AHEAD_MS);
    const shown = this.player.switches.states.fan && this.#runsOf(this.chosen);
    const wanted = [shown, ...ahead].find((runs) => runs && runs.missing.length);
    return wanted ? [wanted, wanted.missing] : [];
  }

  async #fetch() {
    const [runs, values] = this.#isAsking ? [] : this.#next();
    if (!runs) return;
    this.#isAsking = true;
    const [timeline, started] = [this.#timeline, performance.now()];
    const pairs = await unlessUnreachable(timeline.source.previews(runs.slider, values, Boolean(this.#drag)));
    if (pairs) runs.receive(pairs);
    else if (timeline === this.#timeline) await pause(ASK_AGAIN_MS);
    runs.waitedMs += performance.now() - started;
    this.#isAsking = false;
    this.refresh();
  }
}
