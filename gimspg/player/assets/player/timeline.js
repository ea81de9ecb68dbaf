// The frames of one or more runs, and which of them belong to the same moment.

/** @param {Update} update @returns {Run} */
export const runOf = ({ opening, frames, closing }) => ({ settings: opening?.settings ?? null, frames, closing });

export class Timeline {
  /** @type {Scene} */
  scene = null;

  /** @param {Source} source */
  constructor(source) {
    this.source = source;
    this.id = source.id;
    this.lanes = source.lanes.map((style) => ({ ...style, ...runOf({ opening: null, frames: [], closing: null }) }));
  }

  /** @param {Update[]} updates */
  extend(updates) {
    updates.forEach(({ opening, frames, closing }, i) => {
      const lane = this.lanes[i];
      this.scene ??= opening?.scene;
      lane.settings ??= opening?.settings;
      for (const frame of frames) lane.frames.push(frame);
      lane.closing ??= closing;
    });
  }

  // For each run: -1 before its opening, and then a count of its frames and its closing.
  get have() {
    return this.lanes.map(({ settings, frames, closing }) => (settings ? frames.length + Number(Boolean(closing)) : -1));
  }

  get complete() {
    return this.lanes.every((lane) => lane.closing);
  }

  get ready() {
    return this.lanes.some((lane) => lane.frames.length) || this.complete;
  }

  // The furthest moment that every unfinished run has reached.
  /** @param {Unit} unit */
  end(unit) {
    const running = this.lanes.filter((lane) => !lane.closing);
    const reached = (running.length ? running : this.lanes).map((lane) => lane.frames.at(-1)?.[unit] ?? 0);
    return running.length ? Math.min(...reached) : Math.max(...reached);
  }

  // How far one step of the player moves: one iteration, one SVD, or a typical iteration's time.
  /** @param {Unit} unit */
  stride(unit) {
    if (unit !== "seconds") return 1;
    const longest = Math.max(...this.lanes.map((lane) => lane.frames.length));
    const slowest = Math.max(...this.lanes.map((lane) => lane.frames.at(-1)?.seconds ?? 0));
    return slowest / Math.max(longest, 1) || 1e-3;
  }

  // For each run: its last frame at or before the moment, and the picture that goes with it.
  /** @param {number} moment @param {Unit} unit @returns {Moment[]} */
  at(moment, unit) {
    return this.lanes.map((lane) => {
      const { frames, closing } = lane;
      const index = Math.max(frames.findLastIndex((frame) => frame[unit] <= moment), 0);
      const ended = Boolean(closing) && index >= frames.length - 1;
      // Long runs keep only some of their pictures.
      const earlier = frames.findLast((frame, i) => i <= index && frame.estimate);
      const last = ended && closing.estimate && { ...closing, iteration: index };
      return { lane, index, ended, frame: frames[index], pictured: last || earlier };
    });
  }
}
