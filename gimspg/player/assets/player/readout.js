// The entry under the pointer, in words for each picture.
// A live source knows the truth, the observations and the final estimates exactly. Of an earlier
// estimate only the picture is kept, so its value is read back from the colour, and marked "≈".

import { unlessUnreachable } from "./source.js";

const TOP_LEVEL = 255;
const REST_MS = 60;

/** @param {number} x @param {number} count */
const digits = (x, count) => String(Number(x.toPrecision(count))).replace("-", "−");
const exactly = (/** @type {number[]} */ values) => values.map((x) => (x == null ? "–" : digits(x, 4))).join(", ");

// Where on a scale of evenly spaced colours this one lies, from 0 to 1.
/** @param {number[]} colour @param {number[][]} stops */
function shareOf(colour, stops) {
  let [best, least] = [0, Infinity];
  for (let level = 0; level <= TOP_LEVEL; level++) {
    const place = (level / TOP_LEVEL) * (stops.length - 1);
    const i = Math.min(Math.floor(place), stops.length - 2);
    const apart = stops[i].map((low, c) => low + (place - i) * (stops[i + 1][c] - low) - colour[c]);
    const distance = Math.hypot(...apart);
    if (distance < least) [best, least] = [level, distance];
  }
  return best / TOP_LEVEL;
}

// The ends of a scale also stand for everything beyond them.
/** @param {number} share @param {number} value */
const roughly = (share, value) => `${share === 0 ? "≤" : share === 1 ? "≥" : "≈"} ${digits(value, 2)}`;

/** @param {PictureItem["kind"]} kind @param {number[]} colour @param {number} column @param {Legend} legend */
function fromColour(kind, colour, column, legend) {
  const [centre, reach] = [legend.centre, legend.reach].map((each) => each[column] ?? each[0]);
  if (kind === "error") {
    const share = shareOf(colour, legend.errors);
    return roughly(share, reach * 10 ** (legend.decades * (share - 1)));
  }
  if (kind === "observed" && legend.hole.every((part, c) => part === colour[c])) return "hole";
  if (!legend.values) return `≈ ${colour.slice(0, legend.channels).map((part) => (part / TOP_LEVEL).toFixed(2)).join(", ")}`;
  const share = shareOf(colour, legend.values);
  return roughly(share, centre + reach * (2 * share - 1));
}

/** @param {PictureItem} item @param {Entry} entry */
function fromEntry({ kind, lane, isExact }, { truth, observed, outlier, estimates }) {
  if (kind === "truth") return exactly(truth);
  if (kind === "observed") return observed.includes(null) ? "hole" : exactly(observed) + (outlier ? " outlier" : "");
  const estimate = isExact && estimates[lane];
  if (!estimate) return null;
  if (kind === "estimate") return exactly(estimate);
  return digits(Math.max(...estimate.map((x, c) => Math.abs(x - truth[c]))), 2);
}

export class Readout {
  /** @type {import("./timeline.js").Timeline} */
  timeline = null;
  /** @type {Entry} */
  #entry = null;
  #question = "";

  /** @param {() => void} onAnswer */
  constructor(onAnswer) {
    this.onAnswer = onAnswer;
  }

  // What to write on one picture, whose pixel at the spot has this colour.
  /** @param {PictureItem} item @param {Spot} spot @param {number[]} colour */
  text(item, spot, colour) {
    if (!this.timeline.scene) return "";
    this.#ask(spot);
    const exact = this.#entry && fromEntry(item, this.#entry);
    return exact ?? fromColour(item.kind, colour, spot.column, this.timeline.scene.legend);
  }

  /** @param {Spot} spot */
  place({ row, column }) {
    const [down, across] = this.timeline.scene?.legend.strides ?? [1, 1];
    return `row ${row * down + 1}, column ${column * across + 1}`;
  }

  // The source is asked once the pointer has come to rest.
  /** @param {Spot} spot */
  #ask(spot) {
    const { source, lanes } = this.timeline;
    const question = [source.id, spot.row, spot.column, lanes.map((lane) => Boolean(lane.closing))].join();
    if (question === this.#question) return;
    [this.#question, this.#entry] = [question, null];
    setTimeout(async () => {
      const entry = question === this.#question && source.entry && (await unlessUnreachable(source.entry(spot)));
      if (!entry || question !== this.#question) return;
      this.#entry = entry;
      this.onAnswer();
    }, REST_MS);
  }
}
