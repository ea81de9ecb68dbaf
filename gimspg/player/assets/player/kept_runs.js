// Explore's other runs: the previous one in grey and the pinned ones dashed, with a bar that names them.

import { PREVIOUS } from "./curves.js";
import { describeMove, settingText } from "./moves.js";
import { element } from "../figures/plot.js";
import { readAll } from "./source.js";
import { Timeline } from "./timeline.js";

/** @typedef {{subject: string, run: RunName, pins: Pin[], most: number}} Wanted */
/** @typedef {{action: "pin" | "unpin" | "restore", slot?: number}} PinAction */

const HINT = "Move a control, and this run stays behind in grey.";

// Kept outside the player, which Streamlit builds anew when the page's layout changes.
/** @type {{subject: string, ended?: Map<string, Run>, live?: {name: RunName, lane: Run}, previous?: Run & RunName}} */
let memory = { subject: null };

// The run without its pictures, which are most of its memory.
/** @param {Run} run @returns {Run} */
function curvesOf({ settings, frames, closing }) {
  const bare = frames.map((frame) => ({ ...frame, estimate: "", error: "" }));
  return { settings: settings ?? {}, frames: bare, closing: closing && { reason: closing.reason } };
}

/** @param {RunName} run */
function nameOf({ label, given }) {
  const settings = Object.values(given).map(([symbol, value]) => `${symbol} ${settingText(value)}`);
  return `${label} ${settings.join(", ")}`.trim();
}

/** @param {string} dash @param {string} colour */
function lineKey(dash, colour) {
  const key = element("i", `gp-key gp-${dash}`);
  key.style.setProperty("--colour", colour);
  return key;
}

export class KeptRuns {
  /** @type {Wanted} */
  #wanted = null;
  /** @type {Source} */
  #source = null;
  /** @type {AbortController} */
  #reading = null;
  #listed = "";

  // The link holds the pins, so `onAction` must make every change to them.
  /** @param {import("./player.js").Player} player @param {(action: PinAction) => void} onAction */
  constructor(player, onAction) {
    this.player = player;
    this.onAction = onAction;
    this.bar = element("div", "gp-kept");
    player.root.classList.add("gp-tuning");
    player.footer.prepend(this.bar);
    this.pinButton = element("button", "gp-pin", this.bar, "Pin this run");
    this.pinButton.onclick = () => onAction({ action: "pin" });
    this.chips = element("span", "gp-chips", this.bar);
    this.move = element("span", "gp-move", this.bar);
    this.move.role = "status";
  }

  // What the page now asks for, with a source that has a run for each pin.
  /** @param {Wanted} wanted @param {Source} source */
  expect(wanted, source) {
    if (source.id !== this.#source?.id) this.stopReading();
    [this.#wanted, this.#source] = [wanted, source];
    this.#show();
  }

  // Call when `timeline`, which is the run `asked.run`, goes on show, and when it ends.
  /** @param {Timeline} timeline @param {Wanted} asked */
  follow({ lanes: [lane] }, asked) {
    if (memory.subject !== asked.subject) memory = { subject: asked.subject, ended: new Map() };
    const { live, previous } = memory;
    if (live && live.name.key !== asked.run.key) {
      // A run that was replaced before it ended does not push out one that did end.
      if (live.lane.closing || !previous || previous.key === asked.run.key) memory.previous = { ...curvesOf(live.lane), ...live.name };
    }
    memory.live = { name: asked.run, lane };
    if (lane.closing) memory.ended.set(asked.run.key, curvesOf(lane));
    this.#show();
  }

  stopReading() {
    this.#reading?.abort();
    this.#reading = null;
  }

  async #readPins() {
    const [{ pins }, { ended }, timeline] = [this.#wanted, memory, new Timeline(this.#source)];
    this.#reading = new AbortController();
    await readAll(timeline, this.#reading.signal, () => {
      timeline.lanes.forEach((lane, i) => lane.closing && ended.set(pins[i].key, lane));
      this.#show();
    });
  }

  #show() {
    const { subject, pins, most, run } = this.#wanted;
    if (memory.subject !== subject) return;
    const { previous, live, ended } = memory;
    const pinned = new Set(pins.map(({ key }) => key));
    for (const key of ended.keys()) if (key !== live.name.key && !pinned.has(key)) ended.delete(key);
    if (previous?.closing && pinned.has(previous.key)) ended.set(previous.key, previous);
    // Pins wait until the live run is solved, so that they never hold it up.
    const isSolved = live.name.key === run.key && live.lane.closing;
    if (isSolved && !this.#reading && pins.some(({ key }) => !ended.has(key))) this.#readPins().catch((error) => this.player.fail(error));

    const drawn = pins.filter(({ key }) => ended.has(key) && key !== live.name.key);
    /** @type {Run[]} */
    const others = drawn.map((pin) => ({ ...ended.get(pin.key), ...pin, label: nameOf(pin), dash: "dash" }));
    const showsPrevious = previous && !drawn.some(({ key }) => key === previous.key);
    if (showsPrevious) others.unshift({ ...previous, ...PREVIOUS, label: "previous run" });
    this.player.compareWith(others);

    this.pinButton.disabled = pinned.has(run.key) || pins.length >= most;
    this.pinButton.title = `Keeps these settings' curves on the charts, and in the link. Up to ${most}.`;
    this.#showChips(pins);
    const sentence = previous && describeMove(previous, { ...live.lane, ...live.name });
    this.move.textContent = sentence || (pins.length ? "" : HINT);
    this.move.classList.toggle("gp-moved", Boolean(previous));
    if (showsPrevious) this.move.prepend(lineKey("solid", PREVIOUS.colour));
    Object.assign(this.bar.dataset, { previous: Boolean(previous), pins: pins.filter(({ key }) => ended.has(key)).length });
  }

  /** @param {Pin[]} pins */
  #showChips(pins) {
    const listed = JSON.stringify(pins);
    if (listed === this.#listed) return;
    this.#listed = listed;
    this.chips.replaceChildren();
    for (const pin of pins) {
      const [chip, name] = [element("span", "gp-chip", this.chips), nameOf(pin)];
      const restore = element("button", "", chip, name);
      restore.prepend(lineKey("dash", pin.colour));
      restore.title = `Go back to ${name}`;
      restore.onclick = () => this.onAction({ action: "restore", slot: pin.slot });
      const unpin = element("button", "", chip, "×");
      unpin.title = unpin.ariaLabel = `Unpin ${name}`;
      unpin.onclick = () => this.onAction({ action: "unpin", slot: pin.slot });
    }
  }
}
