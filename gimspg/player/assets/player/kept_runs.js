// Explore's other runs: the previous one as a ghost, and the pinned ones, in a bar under the charts.

import { GHOST } from "./curves.js";
import { describeMove, settingText } from "./moves.js";
import { element } from "../figures/plot.js";

const CURVES = ["iteration", "svds", "mu", "stationarity", "objective", "loss", "rmse", "psnr", "refused"];
const HINT = "Move a control, and this run stays behind as a ghost.";

// Outlives the player, which Streamlit builds anew when the page's layout changes.
let memory = { subject: null };

function curvesOf({ opening, frames, closing }) {
  const bare = frames.map((frame) => Object.fromEntries(CURVES.map((name) => [name, frame[name]])));
  return { settings: opening?.settings ?? {}, frames: bare, reason: closing?.reason };
}

function nameOf({ label, given }) {
  const settings = Object.values(given).map(([symbol, value]) => `${symbol} ${settingText(value)}`);
  return `${label} ${settings.join(", ")}`.trim();
}

export class KeptRuns {
  // `act` hears {action, slot}: the link holds the pins, so the server makes every change.
  constructor(player, act) {
    Object.assign(this, { player, act });
    this.bar = element("div", "gp-kept");
    player.root.classList.add("gp-tuning");
    player.footer.prepend(this.bar);
    this.pinButton = element("button", "gp-pin", this.bar, "Pin this run");
    this.pinButton.onclick = (event) => this.#press(event, { action: "pin" });
    this.chips = element("span", "gp-chips", this.bar);
    this.move = element("span", "gp-move", this.bar);
    this.move.setAttribute("role", "status");
  }

  // What the page now asks for: {subject, run, pins, most}.
  expect(wanted) {
    this.wanted = wanted;
    if (memory.subject === wanted.subject) this.#show();
  }

  // Call when `timeline`, which is the run `asked.run`, goes on show, and when it ends.
  follow(timeline, asked) {
    if (memory.subject !== asked.subject) memory = { subject: asked.subject, ended: new Map() };
    const { live, ghost } = memory;
    if (live && live.run.key !== asked.run.key) {
      const left = { ...live.run, ...curvesOf(live.lane) };
      // A slider passes through runs that nobody saw end.
      if (left.reason || !ghost || ghost.key === asked.run.key) memory.ghost = left;
    }
    const [lane] = timeline.lanes;
    memory.live = { run: asked.run, lane };
    if (lane.closing) memory.ended.set(asked.run.key, curvesOf(lane));
    if (memory.subject === this.wanted.subject) this.#show();
  }

  // Pins wait until the live run is solved, so that they never hold it up.
  get needsCurves() {
    const { subject, run, pins } = this.wanted;
    const isSolved = memory.subject === subject && memory.live.run.key === run.key && memory.live.lane.closing;
    return Boolean(isSolved) && pins.some(({ key }) => !memory.ended.has(key));
  }

  receive({ subject, pins }, curves) {
    if (subject !== memory.subject) return;
    pins.forEach(({ key }, i) => curves[i] && memory.ended.set(key, curves[i]));
    this.#show();
  }

  #press({ currentTarget, detail: byPointer }, action) {
    // With the focus left here, Space would press this again instead of pausing the player.
    if (byPointer) currentTarget.blur();
    this.act(action);
  }

  #show() {
    const { pins, most, run } = this.wanted;
    const { ghost, live, ended } = memory;
    const isPinned = (key) => pins.some((pin) => pin.key === key);
    for (const key of ended.keys()) if (key !== live.run.key && !isPinned(key)) ended.delete(key);
    if (ghost?.reason && isPinned(ghost.key)) ended.set(ghost.key, ghost);
    const drawn = pins.filter(({ key }) => ended.has(key) && key !== live.run.key);
    const others = drawn.map((pin) => ({ ...ended.get(pin.key), ...pin, label: nameOf(pin), dash: "dash" }));
    const showsGhost = ghost && !drawn.some(({ key }) => key === ghost.key);
    if (showsGhost) others.unshift({ ...ghost, ...GHOST, label: "previous run" });
    this.player.compareWith(others);

    this.pinButton.disabled = isPinned(run.key) || pins.length >= most;
    this.pinButton.title = `Keeps these settings' curves on the charts, and in the link. Up to ${most}.`;
    this.#showChips(pins);
    const sentence = ghost && describeMove(ghost, { ...live.run, ...(ended.get(live.run.key) ?? curvesOf(live.lane)) });
    this.move.textContent = sentence || (pins.length ? "" : HINT);
    this.move.classList.toggle("gp-moved", Boolean(ghost));
    if (showsGhost) this.move.prepend(this.#key("solid", GHOST.colour));
    Object.assign(this.bar.dataset, { ghost: Boolean(ghost), pins: pins.filter(({ key }) => ended.has(key)).length });
  }

  #showChips(pins) {
    const listed = JSON.stringify(pins);
    if (listed === this.listed) return;
    this.listed = listed;
    this.chips.replaceChildren();
    for (const pin of pins) {
      const [chip, name] = [element("span", "gp-chip", this.chips), nameOf(pin)];
      const restore = element("button", "", chip, name);
      restore.prepend(this.#key("dash", pin.colour));
      restore.title = `Go back to ${name}`;
      restore.onclick = (event) => this.#press(event, { action: "restore", slot: pin.slot });
      const unpin = element("button", "", chip, "×");
      unpin.title = unpin.ariaLabel = `Unpin ${name}`;
      unpin.onclick = (event) => this.#press(event, { action: "unpin", slot: pin.slot });
    }
  }

  #key(dash, colour) {
    const key = element("i", `gp-key gp-${dash}`);
    key.style.setProperty("--colour", colour);
    return key;
  }
}
