// The worker as the player's source. Each question lets its runs advance for a moment.

/** @param {import("./python.js").Python} python @param {string} race @param {LaneStyle[]} lanes @returns {Source} */
function runsOf(python, race, lanes, curves_only = false) {
  return {
    id: race,
    lanes,
    async read(have, signal) {
      for (;;) {
        /** @type {Update[]} */
        const updates = await python.ask("read", { race, have, curves_only });
        if (signal.aborted || updates.some(({ frames, closing }) => frames.length || closing)) return updates;
      }
    },
  };
}

/** @param {import("./python.js").Python} python @param {ExploreView} view @returns {Source} */
export function workerSource(python, { race, lanes, sliders }) {
  return {
    ...runsOf(python, race, lanes),
    sliders,
    async previews({ setting, lanes }, [value]) {
      const updates = await python.ask("preview", { race, setting, lanes, value });
      return updates ? [[value, updates]] : [];
    },
    entry: (spot) => python.ask("entry", { race, row: spot.row, column: spot.column }),
  };
}

/** @param {import("./python.js").Python} python @param {ExploreView} view */
export function pinsSource(python, { pins_race, kept }) {
  return runsOf(python, pins_race, kept.pins, true);
}
