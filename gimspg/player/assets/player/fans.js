// Makes the player follow the sliders, and fetches the runs along them ahead of need.

import { Fan } from "./fan.js";
import { previewOf } from "./preview.js";

// A run that stays on show this long has a viewer, and the first slider's fan is begun.
const DWELL_MS = 2000;
// A fan that nobody holds or looks at is given up after this much of the server's time.
const MOST_AHEAD_MS = 30_000;
// Once a slider has been pointed at, runs this quick get the other sliders' fans too.
const QUICK_SECONDS = 0.15;
const ASK_AGAIN_MS = 500;

export class Fans {
  // `ask(path)` promises the server's answer, or null.
  constructor(player, ask) {
    Object.assign(this, { player, ask, known: new Map(), sliders: {}, aborter: new AbortController() });
    const { signal } = this.aborter;
    addEventListener("gp-slider", ({ detail }) => this.#hear(detail), { signal });
    document.addEventListener("visibilitychange", () => this.refresh(), { signal });
  }

  // The run that the page now asks for, with its sliders by their URL parameters.
  expect(timeline, sliders) {
    Object.assign(this, { timeline, sliders, hasDwelt: false });
    timeline.sliders = sliders;
    this.known = new Map(Object.values(sliders).map((slider) => [slider.key, this.known.get(slider.key) ?? new Fan(slider)]));
    clearTimeout(this.dwelling);
    this.dwelling = setTimeout(() => Object.assign(this, { hasDwelt: true }).refresh(), DWELL_MS);
    this.refresh();
  }

  // The slider whose fan the switch keeps on the charts: the one last moved, or else the first.
  get chosen() {
    return Object.hasOwn(this.sliders, this.lastMoved) ? this.lastMoved : Object.keys(this.sliders)[0];
  }

  // Call whenever the run, the switches or the fans have changed.
  refresh() {
    if (this.aborter.signal.aborted) return;
    const { player, hand } = this;
    // What was under the hand stays up until the run that it asked for can take its place.
    if (hand?.leftOn && player.timeline !== hand.leftOn && !player.coming) this.hand = null;
    const held = this.#onShow(this.hand?.param);
    player.preview(held && previewOf(held, player.timeline, player.timeline.sliders[hand.param].value, hand.value));
    player.switches.offerFan(Boolean(this.chosen));
    player.showFan(player.switches.states.fan ? this.#onShow(this.chosen)?.ramp : null);
    const ready = Object.keys(this.sliders).filter((param) => !this.#fan(param).missing.length);
    player.root.dataset.fans = ready.join(" ");
    this.#fetch();
  }

  destroy() {
    clearTimeout(this.dwelling);
    this.aborter.abort();
  }

  #fan(param) {
    return this.known.get(this.sliders[param]?.key);
  }

  // The slider's fan, if it belongs with the run that is on show.
  #onShow(param) {
    const { timeline } = this.player;
    return timeline?.opening && this.known.get(timeline.sliders[param]?.key);
  }

  #hear({ param, phase, value }) {
    if (!this.#fan(param)) return;
    this.lastNear = param;
    this.hasPointed ||= phase === "pointed";
    if (phase === "moved") Object.assign(this, { hand: { param, value }, lastMoved: param });
    if (phase === "released") {
      const isUnchanged = value === this.sliders[param].value;
      this.hand = isUnchanged ? null : { param, value, leftOn: this.player.timeline };
      if (isUnchanged) this.player.replay();
    }
    this.refresh();
  }

  // The fan to ask for now and the values wanted of it, if any.
  #next() {
    const { hand, timeline, sliders } = this;
    const held = hand && !hand.leftOn && this.#fan(hand.param);
    const urgent = held ? held.wantedAt(hand.value, sliders[hand.param].value) : [];
    if (urgent.length) return [held, urgent];
    // Nothing else is asked for while the visitor waits for a real run, or is not looking.
    if (hand || !timeline.complete || document.hidden) return [];
    const isQuick = timeline.lanes.every(({ frames }) => frames.at(-1)?.seconds < QUICK_SECONDS);
    const own = Object.keys(sliders).filter((param) => sliders[param].lanes[0] === 0);
    const likely = [this.lastNear, ...(this.hasDwelt ? own.slice(0, this.hasPointed && isQuick ? Infinity : 1) : [])];
    const ahead = likely.map((param) => this.#fan(param)).filter((fan) => fan?.askedMs < MOST_AHEAD_MS);
    const shown = this.player.switches.states.fan && this.#fan(this.chosen);
    const fan = [shown, ...ahead].find((each) => each && each.missing.length);
    return fan ? [fan, fan.missing] : [];
  }

  async #fetch() {
    const [fan, values] = this.isAsking ? [] : this.#next();
    if (!fan) return;
    this.isAsking = true;
    const [{ token }, started] = [this.timeline, performance.now()];
    const pairs = await this.ask(`fan/${token}?${new URLSearchParams({ setting: fan.setting, lanes: fan.lanes, values })}`);
    if (pairs) fan.receive(pairs);
    else if (token === this.timeline.token) await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
    fan.askedMs += performance.now() - started;
    this.isAsking = false;
    this.refresh();
  }
}
