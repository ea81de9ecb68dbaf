// The runs along one slider, as far as the server has sent them.

import { short } from "./curves.js";

// The middle of viridis, which stands out on light and on dark.
const RAMP = ["#7b4fb5", "#3b74b5", "#21a08c", "#6cc24a", "#d9c01e"];

function rampColour(share) {
  const place = share * (RAMP.length - 1);
  const i = Math.min(Math.floor(place), RAMP.length - 2);
  const part = (hex, c) => parseInt(hex.slice(1 + 2 * c, 3 + 2 * c), 16);
  return `rgb(${[0, 1, 2].map((c) => Math.round(part(RAMP[i], c) + (place - i) * (part(RAMP[i + 1], c) - part(RAMP[i], c))))})`;
}

// Each place halves the widest gap that is left, so that the first few already span the slider.
function coarseToFine(count) {
  const [order, gaps] = [[], [[0, count - 1]]];
  for (const [low, high] of gaps) {
    if (low > high) continue;
    const middle = Math.ceil((low + high) / 2);
    order.push(middle);
    gaps.push([middle + 1, high], [low, middle - 1]);
  }
  return order;
}

function unpacked({ settings, columns = { iteration: [] }, spectra, closing }) {
  const names = Object.keys(columns);
  const frames = columns.iteration.map((_, k) => Object.fromEntries(names.map((name) => [name, columns[name][k]])));
  if (frames.length) [frames[0].spectrum, frames.at(-1).spectrum] = spectra;
  return { settings, frames, closing: { ...closing, isSketch: true } };
}

export class Fan {
  constructor({ key, setting, symbol, lanes, values, is_log: isLog }) {
    // `runs` has, for each value, a run for each lane that the slider moves.
    Object.assign(this, { key, setting, symbol, lanes, values, isLog, runs: new Map(), askedMs: 0 });
  }

  // The fan's own values that have no run yet, in the order in which every visitor asks for them.
  get missing() {
    return coarseToFine(this.values.length).map((i) => this.values[i]).filter((value) => !this.runs.has(value));
  }

  // What a hand at this value needs, the most urgent first. Visitors share the fan's own values,
  // so the one under the hand, which may be theirs alone, comes last. The run at `from` is on show.
  wantedAt(value, from) {
    const nearest = this.nearest(value, this.values.filter((each) => each !== from));
    const wanted = new Set([nearest, ...this.missing, value]);
    return [...wanted].filter((each) => !this.runs.has(each));
  }

  nearest(value, among) {
    const apart = (other) => Math.abs(this.isLog ? Math.log(other / value) : other - value);
    return among.reduce((best, other) => (apart(other) < apart(best) ? other : best));
  }

  receive(pairs) {
    for (const [value, runs] of pairs) this.runs.set(value, runs.map(unpacked));
  }

  name(value) {
    return `${this.symbol} = ${short(value)}`;
  }

  // The runs of the slider's own lane, as curves for the charts, with the key to their colours.
  get ramp() {
    const { values, runs, symbol } = this;
    const curves = values.flatMap((value, i) => {
      const [run] = runs.get(value) ?? [];
      const style = { label: this.name(value), colour: rampColour(i / (values.length - 1)), width: 1.25, opacity: 0.75 };
      return run?.frames.length ? [{ ...run, ...style }] : [];
    });
    const ends = [`${symbol} ${short(values[0])}`, short(values.at(-1))];
    return { key: `${this.key} ${curves.length}`, curves, ends, swatch: `linear-gradient(to right, ${RAMP})` };
  }
}
