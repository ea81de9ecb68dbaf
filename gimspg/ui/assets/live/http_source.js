// The app's server as a source of runs.

import { pause, Unreachable } from "../player/source.js";

// When a run is replaced, Streamlit names the new one well within this time.
const REPLACEMENT_MS = 3000;
// What a proxy answers while the server behind it is down.
const GATEWAY_ERRORS = [502, 503, 504];

export class HttpSource {
  // Whether the server has stopped knowing this run's token, and since when.
  #lostAt = Infinity;

  // `onLost` is called while the server does not know the run, as after a restart.
  /** @param {{token: string, lanes: LaneStyle[], sliders?: Source["sliders"], curvesOnly?: boolean}} run @param {() => void} onLost */
  constructor({ token, lanes, sliders, curvesOnly }, onLost) {
    this.id = token;
    this.lanes = lanes;
    this.sliders = sliders;
    this.curvesOnly = curvesOnly;
    this.onLost = onLost;
  }

  /** @type {Source["read"]} */
  async read(have, signal) {
    try {
      return await this.#ask("frames", { have, ...(this.curvesOnly && { curves_only: 1 }) }, signal);
    } catch (error) {
      // A run that was merely replaced needs no message.
      if (this.#lostAt < Infinity) await pause(this.#lostAt + REPLACEMENT_MS - performance.now());
      throw error;
    }
  }

  /** @type {Source["previews"]} */
  previews({ setting, lanes }, values, isHeld) {
    return this.#ask("previews", { setting, lanes, values, ...(!isHeld && { ahead: 1 }) });
  }

  /** @type {Source["entry"]} */
  entry({ row, column }) {
    return this.#ask("entry", { row, column });
  }

  /** @param {string} route @param {Record<string, any>} query @param {AbortSignal} [signal] */
  async #ask(route, query, signal) {
    const url = new URL(`live/${route}/${this.id}?${new URLSearchParams(query)}`, document.baseURI);
    const response = await fetch(url, { signal }).catch(() => {});
    const body = response && (await response.text().catch(() => {}));
    if (!response || typeof body !== "string" || GATEWAY_ERRORS.includes(response.status)) {
      throw new Unreachable("The server does not answer. Trying again…");
    }
    if (response.status === 410) {
      this.#lostAt = Math.min(this.#lostAt, performance.now());
      if (performance.now() - this.#lostAt >= REPLACEMENT_MS) this.onLost();
      throw new Unreachable("The server has lost this run, perhaps in a restart. Starting it again…");
    }
    if (!response.ok) throw new Error(`The server answered ${response.status}: ${body.slice(0, 200)}`);
    return JSON.parse(body);
  }
}
