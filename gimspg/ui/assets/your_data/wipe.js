// A Streamlit component: a picture before and after, parted by a line, with zoom.

import { element } from "../figures/plot.js";

const LARGEST_PIXEL = 16;
const PAN_STEP = 0.1;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {WeakMap<HTMLElement, Wipe>} */
const wipes = new WeakMap();
/** @param {number} value @param {number} low @param {number} high */
const within = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {HTMLElement} parent @param {string} text @param {object} properties */
function input(parent, text, properties) {
  return Object.assign(element("input", "", element("label", "", parent, text)), properties);
}

class Wipe {
  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.view = { zoom: 1, x: 0, y: 0 };
    this.root = element("figure", "gp-picture gp-wipe", parent);
    this.root.dataset.panel = "wipe";
    const caption = element("figcaption", "", this.root);
    for (const word of ["Before", "After"]) element("b", "", caption, word);
    this.frame = element("div", "gp-frame", this.root);
    Object.assign(this.frame, { tabIndex: 0, role: "img" });
    this.frame.title = "Before and after. Scroll or double-click to zoom; drag or use the arrows to pan.";
    const [after, before] = ["gp-layer", "gp-layer gp-before"].map((c) => element("div", c, this.frame));
    const image = (/** @type {HTMLElement} */ layer) => Object.assign(element("img", "", layer), { alt: "" });
    this.images = { after: image(after), before: image(before), marks: image(before) };
    this.divider = element("div", "gp-divider", this.frame);

    const bar = element("div", "gp-transport", this.root);
    this.split = input(bar, "Wipe", { type: "range", value: 50, oninput: () => this.#draw() });
    const zoomed = () => this.#zoom(2 ** this.depth.valueAsNumber, 0.5, 0.5);
    this.depth = input(bar, "Zoom", { type: "range", step: 0.25, max: 4, value: 0, oninput: zoomed });
    this.factor = element("span", "", this.depth.parentElement);
    this.marked = input(bar, "", { type: "checkbox", oninput: () => this.#draw() });
    this.keys = element("span", "", this.marked.parentElement);
    for (const node of [this.frame, bar]) node.toggleAttribute("data-clickable");
    this.#listen();
  }

  /** @param {Record<string, any> & {size: number[], keys: [string, number[]][]}} data */
  show(data) {
    for (const [name, image] of Object.entries(this.images)) {
      if (data[name] !== this.data?.[name]) image.src = data[name];
    }
    if (data.marked !== this.data?.marked) this.marked.checked = data.marked;
    this.data = data;
    const [height, width] = data.size;
    this.root.style.setProperty("--aspect", String(width / height));
    const deepest = (LARGEST_PIXEL * width) / (this.frame.clientWidth || width);
    this.depth.max = String(Math.max(2, Math.ceil(Math.log2(deepest))));
    this.keys.replaceChildren("Mark");
    for (const [name, colour] of data.keys) {
      this.keys.append(` ${name} `);
      element("i", "gp-key gp-box", this.keys).style.setProperty("--colour", `rgb(${colour})`);
    }
    this.#draw();
  }

  #listen() {
    const { frame } = this;
    /** @param {MouseEvent} event @returns {[number, number]} */
    const place = ({ clientX, clientY }) => {
      const box = frame.getBoundingClientRect();
      return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
    };
    const wheel = (/** @type {WheelEvent} */ event) => {
      // Fully zoomed out, the wheel scrolls the page as usual.
      if (event.deltaY > 0 && this.view.zoom === 1) return;
      event.preventDefault();
      this.#zoom(this.view.zoom * 2 ** (-event.deltaY / 300), ...place(event));
    };
    frame.addEventListener("wheel", wheel, { passive: false });
    frame.ondblclick = (event) => this.#zoom(this.view.zoom > 1 ? 1 : 4, ...place(event));
    frame.onpointerdown = (event) => {
      frame.setPointerCapture(event.pointerId);
      this.drag = { wipes: this.view.zoom === 1 || event.target === this.divider, at: place(event) };
    };
    frame.onpointermove = (event) => {
      if (!frame.hasPointerCapture(event.pointerId)) return;
      const [[x, y], [fromX, fromY]] = [place(event), this.drag.at];
      this.drag.at = [x, y];
      if (this.drag.wipes) this.split.valueAsNumber = 100 * x;
      else this.#pan(x - fromX, y - fromY);
      this.#draw();
    };
    frame.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      const [across, down] = ARROWS[event.key];
      this.#pan(across * PAN_STEP, down * PAN_STEP);
      this.#draw();
    };
  }

  // Keeps the point (x, y) of the frame where it is.
  /** @param {number} wanted @param {number} x @param {number} y */
  #zoom(wanted, x, y) {
    const zoom = within(wanted, 1, 2 ** Number(this.depth.max));
    const factor = zoom / this.view.zoom;
    this.view = { zoom, x: x - (x - this.view.x) * factor, y: y - (y - this.view.y) * factor };
    this.depth.valueAsNumber = Math.log2(zoom);
    this.#pan(0, 0);
    this.#draw();
  }

  /** @param {number} dx @param {number} dy */
  #pan(dx, dy) {
    const { zoom, x, y } = this.view;
    this.view = { zoom, x: within(x + dx, 1 - zoom, 0), y: within(y + dy, 1 - zoom, 0) };
  }

  #draw() {
    const { zoom, x, y } = this.view;
    const scale = (zoom * this.frame.clientWidth) / this.data.size[1];
    for (const { style } of Object.values(this.images)) {
      style.transform = `translate(${100 * x}%, ${100 * y}%) scale(${zoom})`;
      style.imageRendering = scale >= 2 ? "pixelated" : "auto";
    }
    this.images.marks.hidden = !this.marked.checked;
    this.root.style.setProperty("--split", `${this.split.value}%`);
    this.root.classList.toggle("gp-zoomed", zoom > 1);
    this.factor.textContent = this.depth.ariaValueText = `${Number(zoom.toPrecision(2))}×`;
  }
}

/** @param {Component} component */
export function render({ parentElement, data }) {
  if (!wipes.has(parentElement)) wipes.set(parentElement, new Wipe(parentElement));
  wipes.get(parentElement).show(data);
}

/** @param {Component} component */
export function remove({ parentElement }) {
  wipes.get(parentElement)?.root.remove();
  wipes.delete(parentElement);
}
