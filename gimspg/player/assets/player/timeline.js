// The frames of one or more runs, and which of them belong to the same moment.

export class Timeline {
  constructor(styles, token) {
    this.token = token;
    this.lanes = styles.map((style) => ({ ...style, opening: null, frames: [], closing: null }));
  }

  extend(feed) {
    feed.forEach(({ opening, frames, closing }, i) => {
      const lane = this.lanes[i];
      lane.opening ??= opening;
      for (const frame of frames) lane.frames.push(frame);
      lane.closing ??= closing;
    });
  }

  get complete() {
    return this.lanes.every((lane) => lane.closing);
  }

  get ready() {
    return this.lanes.some((lane) => lane.frames.length) || this.complete;
  }

  get opening() {
    return this.lanes.find((lane) => lane.opening)?.opening;
  }

  // The furthest moment that every unfinished run has reached.
  end(unit) {
    const reach = (lane) => lane.frames.at(-1)?.[unit] ?? 0;
    const running = this.lanes.filter((lane) => !lane.closing);
    return running.length ? Math.min(...running.map(reach)) : Math.max(...this.lanes.map(reach));
  }

  // How far one step of the player moves: one iteration, one SVD, or a typical iteration's time.
  stride(unit) {
    if (unit !== "seconds") return 1;
    const longest = Math.max(...this.lanes.map((lane) => lane.frames.length));
    const slowest = Math.max(...this.lanes.map((lane) => lane.frames.at(-1)?.seconds ?? 0));
    return slowest / Math.max(longest, 1) || 1e-3;
  }

  // For each run: its last frame at or before the moment, and the picture that goes with it.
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
