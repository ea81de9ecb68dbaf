// A Streamlit component: a player, fed by the server for as long as its runs last.

import { HttpSource } from "./http_source.js";
import { KeptRuns } from "../player/kept_runs.js";
import { Player } from "../player/player.js";
import { pause } from "../player/source.js";

/**
 * @typedef {object} LiveData What `gimspg.ui.player.live.play` sends.
 * @property {string} token
 * @property {LaneStyle[]} lanes
 * @property {Source["sliders"]} [sliders]
 * @property {import("../player/kept_runs.js").Wanted & {token: string}} [pins]
 * @property {boolean} notify
 * @property {number} speed
 * @property {SwitchStates} switches
 * @property {string} [fan]
 */

// Streamlit has this long to answer a change of page, which a rerun asked for meanwhile would undo.
const LEAVING_MS = 5000;
const RERUN_GAP_MS = 3000;
/** @type {WeakMap<HTMLElement, LivePlayer>} */
const players = new WeakMap();

class LivePlayer {
  /** @type {Component<LiveData>} */
  #component = null;
  #life = new AbortController();
  #leftAt = -Infinity;
  #lostAt = -Infinity;

  /** @param {Component<LiveData>} component */
  constructor({ parentElement, data }) {
    const tell = (/** @type {string} */ name) => (/** @type {unknown} */ value) => this.#component.setTriggerValue(name, value);
    /** @type {Player} */
    this.player = new Player(parentElement, {
      onSwitch: (states) => tell("switched")({ ...states, fan: states.fan && this.player.sliders.chosen }),
      // Only a run that comes from the link has sliders, and can be given other settings.
      onOffer: data.sliders && tell("offered"),
      onCover: data.sliders && ((isCovered) => document.body.toggleAttribute("data-verdict-covered", isCovered)),
    });
    this.player.root.classList.toggle("gp-fills", Boolean(data.sliders));
    this.kept = data.pins && new KeptRuns(this.player, tell("acted"));
    const options = { signal: this.#life.signal, capture: true };
    const leave = () => (this.#leftAt = performance.now());
    addEventListener("click", ({ target }) => /** @type {Element} */ (target).closest("[data-testid=stPageLink]") && leave(), options);
    addEventListener("popstate", leave, options);
    this.observer = new ResizeObserver(() => this.#measurePlace());
    this.observer.observe(parentElement.closest("[data-testid=stMainBlockContainer]"));
  }

  /** @param {Component<LiveData>} component */
  update(component) {
    const [before, { player }] = [this.#component?.data, this];
    const { token, speed, switches, pins, fan } = (this.#component = component).data;
    // Only what has changed, so that a rerun never undoes the viewer's own choice.
    if (speed !== before?.speed) player.transport.setSpeed(speed);
    for (const [name, state] of Object.entries(switches)) {
      if (state !== before?.switches[name]) player.switches.set({ [name]: state });
    }
    if (fan !== before?.fan) {
      player.switches.set({ fan: Boolean(fan) });
      if (fan) player.sliders.lastMoved = fan;
    }
    this.kept?.expect(pins, new HttpSource({ token: pins.token, lanes: pins.pins, curvesOnly: true }, () => this.#recover(token)));
    this.#measurePlace();
    if (token !== before?.token) return this.#play(component.data);
    player.restyle();
    player.sliders.refresh();
  }

  destroy() {
    this.#life.abort();
    this.observer.disconnect();
    document.body.removeAttribute("data-verdict-covered");
    this.kept?.stopReading();
    this.player.destroy();
  }

  // The style sheet lets the player fill the window from here down and to the right.
  #measurePlace() {
    const { root } = this.player;
    const { top, left } = root.getBoundingClientRect();
    root.style.setProperty("--top", `${Math.ceil(top + (root.closest("[data-testid=stMain]")?.scrollTop ?? 0))}px`);
    root.style.setProperty("--left", `${Math.ceil(left)}px`);
  }

  /** @param {LiveData} data */
  async #play(data) {
    let wasReady = false;
    const timeline = await this.player.play(new HttpSource(data, () => this.#recover(data.token)), (news) => {
      if (news.ready !== wasReady || news.complete) this.kept?.follow(news, data.pins);
      wasReady = news.ready;
    });
    // The page shows a refused setting beside its control.
    if (timeline && (this.#component.data.notify || timeline.lanes.some(({ closing }) => closing.refused))) this.#rerun(data.token);
  }

  // Streamlit reconnects to a restarted server, but does not run the page again by itself.
  /** @param {string} token */
  #recover(token) {
    if (performance.now() - this.#lostAt < RERUN_GAP_MS) return;
    this.#lostAt = performance.now();
    this.#rerun(token);
  }

  // Runs the page's script again, if it is still showing this run.
  /** @param {string} token */
  async #rerun(token) {
    const wait = this.#leftAt + LEAVING_MS - performance.now();
    if (wait > 0) await pause(wait);
    if (!this.#life.signal.aborted && token === this.#component.data.token) this.#component.setTriggerValue("changed", token);
  }
}

/** @param {Component<LiveData>} component */
export function render(component) {
  if (!players.has(component.parentElement)) players.set(component.parentElement, new LivePlayer(component));
  players.get(component.parentElement).update(component);
}

/** @param {Component} component */
export function remove({ parentElement }) {
  players.get(parentElement)?.destroy();
  players.delete(parentElement);
}
