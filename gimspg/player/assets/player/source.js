// Reading runs from a source. types.d.ts says what a source is.

const RETRY_MS = 1000;

// A source throws this when asking again may help. Its message is shown to the viewer.
export class Unreachable extends Error {}

export const pause = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));

// Fills the timeline from its source. It reports each piece of news, or why there is none yet.
/** @param {import("./timeline.js").Timeline} timeline @param {AbortSignal} signal @param {(trouble?: string) => void} report */
export async function readAll(timeline, signal, report) {
  while (!timeline.complete && !signal.aborted) {
    try {
      const updates = await timeline.source.read(timeline.have, signal);
      if (signal.aborted) return;
      timeline.extend(updates);
      report();
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Unreachable)) throw error;
      report(error.message);
      await pause(RETRY_MS);
    }
  }
}

// For what the player can do without, such as previews: null if the source is out of reach.
/** @template T @param {Promise<T>} answer @returns {Promise<T | null>} */
export async function unlessUnreachable(answer) {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof Unreachable) return null;
    throw error;
  }
}
