// A Streamlit component: a clip, its background and its foreground, playing in step.

import { element } from "../figures/plot.js";

/** @type {WeakMap<HTMLElement, ClipPlayer>} */
const clips = new WeakMap();

class ClipPlayer {
  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.root = element("div", "gp-clip", parent);
    this.root.toggleAttribute("data-panel-host");
    this.row = element("div", "gp-pictures", this.root);
    const bar = element("div", "gp-transport", this.root);
    this.button = element("button", "", bar);
    this.button.onclick = () => this.#play(!this.playing);
    this.scrubber = Object.assign(element("input", "", bar), { type: "range", ariaLabel: "Frame" });
    this.scrubber.oninput = () => this.#play(false);
    this.counter = element("span", "gp-counter", bar);
    this.playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  }

  // Each sheet holds all the frames of one panel, `across` to a row.
  /** @param {{sheets: [title: string, url: string][], size: number[], across: number, durations: number[]}} data */
  async show(data) {
    if (this.data?.sheets.every(([, url], i) => url === data.sheets[i][1])) return;
    this.data = data;
    clearTimeout(this.timer);
    const [height, width] = data.size;
    this.row.replaceChildren();
    this.row.style.setProperty("--aspect", String(width / height));
    Object.assign(this.scrubber, { max: data.durations.length - 1, value: 0 });
    this.panels = data.sheets.map(([title, src]) => {
      const figure = element("figure", "gp-picture", this.row);
      figure.dataset.panel = title.toLowerCase();
      element("b", "", element("figcaption", "", figure), title);
      const canvas = element("canvas", "", element("div", "gp-frame", figure));
      Object.assign(canvas, { width, height, role: "img", ariaLabel: title });
      return { canvas, sheet: Object.assign(new Image(), { src }) };
    });
    await Promise.all(this.panels.map(({ sheet }) => sheet.decode()));
    this.#play(this.playing);
  }

  /** @param {boolean} playing */
  #play(playing) {
    clearTimeout(this.timer);
    this.playing = playing;
    const { size: [height, width], across, durations } = this.data;
    const frame = Number(this.scrubber.value);
    const [x, y] = [(frame % across) * width, Math.floor(frame / across) * height];
    for (const { canvas, sheet } of this.panels) {
      canvas.getContext("2d").drawImage(sheet, x, y, width, height, 0, 0, width, height);
    }
    const label = playing ? "Pause" : "Play";
    if (this.button.textContent !== label) this.button.textContent = label;
    this.counter.textContent = `frame ${frame + 1} of ${durations.length}`;
    if (!playing || !this.root.isConnected) return;
    this.timer = setTimeout(() => {
      this.scrubber.valueAsNumber = (frame + 1) % durations.length;
      this.#play(true);
    }, durations[frame]);
  }
}

/** @param {Component} component */
export function render({ parentElement, data }) {
  if (!clips.has(parentElement)) clips.set(parentElement, new ClipPlayer(parentElement));
  clips.get(parentElement).show(data);
}

/** @param {Component} component */
export function remove({ parentElement }) {
  clips.get(parentElement)?.root.remove();
  clips.delete(parentElement);
}
