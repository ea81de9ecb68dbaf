// The player: reads runs from a source, and draws the moment that its transport has reached.

import { ChartRow } from "./chart_row.js";
import { loadPlotly } from "../figures/load_plotly.js";
import { Outcome } from "./outcome.js";
import { pictureItems } from "./picture_items.js";
import { Pictures } from "./pictures.js";
import { element } from "../figures/plot.js";
import { Readout } from "./readout.js";
import { SliderFollower } from "./slider_follower.js";
import { readAll } from "./source.js";
import { Switches } from "./switches.js";
import { Timeline } from "./timeline.js";
import { Transport } from "./transport.js";

const WAITING_MS = 400;

export class Player {
  // The run on show, and the one that will replace it once it has a frame.
  /** @type {Timeline} */
  timeline = null;
  /** @type {Timeline} */
  coming = null;
  /** @type {Run[]} */
  #others = [];
  /** @type {Overlay} */
  #overlay = null;
  /** @type {import("./preview.js").Preview} */
  #preview = null;
  // The last run whose end has been shown, and with it the verdict.
  /** @type {Timeline} */
  #watched = null;
  /** @type {[level: string, text: string]} */
  #trouble = null;
  #isStale = false;
  #reading = new AbortController();
  #life = new AbortController();

  /** @param {HTMLElement} parent @param {PlayerListeners} listeners */
  constructor(parent, listeners = {}) {
    const { signal } = this.#life;
    this.root = element("div", "gp-player", parent);
    this.root.toggleAttribute("data-panel-host");
    this.transport = new Transport(this.root, () => (this.#isStale = true), signal);
    this.switches = new Switches(this.transport.bar, (states) => {
      this.restyle();
      this.sliders.refresh();
      listeners.onSwitch?.(states);
    });
    this.readout = new Readout(() => this.pictures.read());
    /** @type {Pictures} */
    this.pictures = new Pictures(this.root, this.readout);
    this.root.append(this.switches.scale);
    this.charts = new ChartRow(this.root, () => this.restyle());
    this.footer = element("div", "gp-footer", this.root);
    this.outcome = new Outcome(this.footer, listeners, () => this.transport.seek(Infinity));
    /** @type {SliderFollower} */
    this.sliders = new SliderFollower(this, signal);
    this.#animate(performance.now());
  }

  // Drops the last source and plays this one. `onNews` hears each arrival of frames.
  // The promise is of the whole timeline, or of null if it was replaced or failed.
  /** @param {Source} source @param {(timeline: Timeline) => void} [onNews] */
  async play(source, onNews) {
    this.#reading.abort();
    const { signal } = (this.#reading = new AbortController());
    const timeline = (this.coming = new Timeline(source));
    this.#trouble = null;
    setTimeout(() => {
      if (this.coming !== timeline) return;
      this.root.classList.add("gp-waiting");
      if (!this.#preview && !this.#trouble) this.outcome.say("", "Waiting for the first estimate…");
    }, WAITING_MS);
    try {
      this.sliders.expect(timeline);
      await loadPlotly();
      await readAll(timeline, signal, (trouble) => {
        this.#complain(trouble ? ["warning", trouble] : null);
        if (trouble) return;
        this.#receive(timeline);
        onNews?.(timeline);
      });
      return signal.aborted ? null : timeline;
    } catch (error) {
      this.fail(error);
      return null;
    }
  }

  // Names the error on the page, and leaves its stack in the browser's console.
  /** @param {unknown} error */
  fail(error) {
    this.#complain(["bad", `The player failed. ${error}. Reload the page to try again.`]);
    reportError(error);
  }

  // Curves to draw over the run's own.
  /** @param {Run[]} others */
  compareWith(others) {
    const [before, after] = [this.#others, others].map((runs) => runs.map(({ key, colour, frames }) => [key, colour, frames.length]).join());
    if (before !== after) this.restyle();
    this.#others = others;
  }

  // Whole runs to show in place of the playback, or none.
  /** @param {import("./preview.js").Preview} preview */
  showPreview(preview) {
    const shown = this.#preview;
    if (preview?.text === shown?.text && preview?.timeline.id === shown?.timeline.id && this.timeline?.complete) return;
    this.#preview = preview;
    this.#isStale = true;
  }

  // The runs along a slider, to draw under the run's own curves, or none.
  /** @param {Overlay} overlay */
  showOverlay(overlay) {
    if (overlay?.key === this.#overlay?.key) return;
    this.#overlay = overlay;
    this.switches.showRamp(overlay);
    if (this.#preview) this.#isStale = true;
    else this.restyle();
  }

  // Call when the page's theme may have changed.
  restyle() {
    this.charts.forget();
    this.#isStale = true;
  }

  destroy() {
    this.#reading.abort();
    this.#life.abort();
    this.charts.destroy();
    this.root.remove();
  }

  /** @param {[level: string, text: string]} trouble */
  #complain(trouble) {
    this.#trouble = trouble;
    if (!trouble) return;
    this.outcome.say(...trouble);
    this.outcome.cover("");
  }

  /** @param {Timeline} timeline */
  #receive(timeline) {
    if (timeline === this.coming && timeline.ready) {
      [this.timeline, this.readout.timeline, this.coming] = [timeline, timeline, null];
      this.transport.start(timeline);
      this.root.classList.remove("gp-waiting");
      this.root.classList.toggle("gp-matrix", Boolean(timeline.scene?.truth) && !timeline.scene.is_picture);
    }
    if (timeline === this.timeline) this.switches.offer(timeline);
    this.sliders.refresh();
    this.#isStale = true;
  }

  /** @param {number} last */
  #animate(last) {
    requestAnimationFrame((now) => {
      if (this.#life.signal.aborted) return;
      this.#animate(now);
      try {
        this.#tick(Math.max(now - last, 0) / 1000);
      } catch (error) {
        this.transport.playing = this.#isStale = false;
        this.fail(error);
      }
    });
  }

  /** @param {number} seconds */
  #tick(seconds) {
    if (this.#preview) {
      this.#isStale &&= this.#drawPreview();
    } else if (this.timeline && !this.coming) {
      // Time passes only once the first frame is on show.
      if (this.root.dataset.run === this.timeline.id) this.transport.pass(seconds);
      if (this.#isStale) this.#draw();
      this.#isStale = false;
    }
  }

  /** @returns {View} */
  get #view() {
    return { unit: this.transport.unit, gap: this.switches.states.gap, others: this.#others, overlay: this.#overlay?.curves ?? [] };
  }

  // Returns whether there is more to draw.
  #drawPreview() {
    const { timeline, value, name, text, previous } = this.#preview;
    const moments = timeline.at(Infinity, this.transport.unit);
    this.pictures.show(pictureItems(timeline.scene, moments, this.switches.states), timeline.scene.aspect);
    const others = [...previous, ...this.#others.filter((run) => !run.isPrevious)];
    const isUnfinished = this.charts.trace(timeline, moments, { ...this.#view, others });
    this.transport.drawPreview(name);
    this.outcome.cover(text);
    this.root.dataset.preview = String(value);
    return isUnfinished;
  }

  #draw() {
    const { timeline, transport } = this;
    const moments = timeline.at(transport.moment, transport.unit);
    delete this.root.dataset.preview;
    if (transport.atEnd) this.#watched = timeline;
    // The verdict comes before the charts, which take the room that it leaves.
    if (this.#trouble) this.#complain(this.#trouble);
    else this.outcome.report(timeline, this.#watched === timeline);
    if (timeline.scene) {
      this.pictures.show(pictureItems(timeline.scene, moments, this.switches.states), timeline.scene.aspect);
      this.charts.show(timeline, moments, transport.moment, this.#view);
    }
    transport.draw(moments);
    Object.assign(this.root.dataset, {
      iteration: Math.max(...moments.map(({ index }) => index)),
      run: timeline.id,
      state: timeline.complete ? "done" : "solving",
      playing: transport.playing,
      lanes: moments.length,
    });
  }
}
