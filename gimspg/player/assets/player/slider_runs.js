// The runs along one slider, as far as the source has sent them.

import { short } from "./curves.js";
import { runOf } from "./timeline.js";

// The middle of viridis, which stands out on light and on dark.
const RAMP = ["#7b4fb5", "#3b74b5", "#21a08c", "#6cc24a", "#d9c01e"];

/** @param {number} share */
function rampColour(share) {
  const place = share * (RAMP.length - 1);
  const i = Math.min(Math.floor(place), RAMP.length - 2);
  const [from, to] = [RAMP[i], RAMP[i + 1]].map((hex) => hex.match(/\w\w/g).map((part) => parseInt(part, 16)));
  return `rgb(${from.map((part, c) => Math.round(part + (place - i) * (to[c] - part)))})`;
}

// Each place halves the widest gap that is left, so that the first few already span the slider.
/** @param {number} count */
function coarseToFine(count) {
  const order = [];
  const gaps = [[0, count - 1]];
  for (const [low, high] of gaps) {
    if (low > high) continue;
    const middle = Math.ceil((low + high) / 2);
    order.push(middle);
    gaps.push([middle + 1, high], [low, middle - 1]);
  }
  return order;
}

export class SliderRuns {
  // For each value, a run for each lane that the slider moves.
  /** @type {Map<number, Run[]>} */
  runs = new Map();
  waitedMs = 0;

  /** @param {SliderDescription} slider */
  constructor(slider) {
    this.slider = slider;
  }

  // The slider's preview values that have no run yet, in the order in which every visitor asks.
  get missing() {
    const { values } = this.slider;
    return coarseToFine(values.length).map((i) => values[i]).filter((value) => !this.runs.has(value));
  }

  // What to compute while the slider is held at `value` and the run at `from` is on show, the most
  // urgent first. Visitors share the preview values, so the exact one, which is theirs alone, is last.
  /** @param {number} value @param {number} from */
  wantedAt(value, from) {
    const nearest = this.nearest(value, this.slider.values.filter((each) => each !== from));
    return [...new Set([nearest, ...this.missing, value])].filter((each) => !this.runs.has(each));
  }

  /** @param {number} value @param {number[]} among */
  nearest(value, among) {
    const apart = (/** @type {number} */ other) => Math.abs(this.slider.is_log ? Math.log(other / value) : other - value);
    return among.reduce((best, other) => (apart(other) < apart(best) ? other : best));
  }

  /** @param {[number, Update[]][]} pairs */
  receive(pairs) {
    for (const [value, updates] of pairs) this.runs.set(value, updates.map((update) => ({ ...runOf(update), isPreview: true })));
  }

  /** @param {number} value */
  name(value) {
    return `${this.slider.symbol} = ${short(value)}`;
  }

  // The runs of the slider's own lane, as curves for the charts, with the key to their colours.
  /** @returns {Overlay} */
  get overlay() {
    const { key, values, symbol } = this.slider;
    const curves = values.flatMap((value, i) => {
      const [run] = this.runs.get(value) ?? [];
      const style = { label: this.name(value), colour: rampColour(i / (values.length - 1)), width: 1.25, opacity: 0.75 };
      return run?.frames.length ? [{ ...run, ...style }] : [];
    });
    const ends = [`${symbol} ${short(values[0])}`, short(values.at(-1))];
    return { key: `${key} ${curves.length}`, curves, ends, swatch: `linear-gradient(to right, ${RAMP})` };
  }
}
