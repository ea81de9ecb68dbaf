// A row of pictures that zoom and pan together, and all read out the entry under the pointer.

import { element } from "../figures/plot.js";

const DEEPEST_ZOOM = 32;
/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class PicturePanel {
  // The item that was last given, and the one that goes with the picture that is up.
  /** @type {PictureItem} */
  next = null;
  /** @type {PictureItem} */
  item = null;
  /** @type {HTMLImageElement} */
  image = null;
  // Pictures decode out of order, so each is numbered as it is asked for.
  asked = { turn: 0, url: "" };
  drawn = { turn: 0, url: "" };

  /** @param {HTMLElement} row */
  constructor(row) {
    this.figure = element("figure", "gp-picture", row);
    const caption = element("figcaption", "", this.figure);
    caption.title = "Click to enlarge. Scroll or double-click to zoom, drag to pan: all pictures move together.";
    this.title = element("b", "", caption);
    this.swatch = element("i", "gp-swatch", caption);
    this.note = element("span", "gp-note", caption);
    this.frame = element("div", "gp-frame", this.figure);
    this.canvas = Object.assign(element("canvas", "", this.frame), { role: "img" });
    this.marks = Object.assign(element("img", "gp-marks", this.frame), { alt: "Outliers" });
    this.cursor = element("i", "gp-cursor", this.frame);
    const readout = element("div", "gp-readout", this.frame);
    this.place = element("small", "", readout);
    this.value = element("b", "", readout);
  }
}

export class Pictures {
  /** @type {PicturePanel[]} */
  panels = [];
  view = { zoom: 1, x: 0, y: 0 };
  /** @type {{frame: HTMLElement, x: number, y: number}} */
  pointer = null;
  probe = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });

  /** @param {HTMLElement} parent @param {import("./readout.js").Readout} words */
  constructor(parent, words) {
    this.row = element("div", "gp-pictures", parent);
    this.words = words;
  }

  /** @param {PictureItem[]} items @param {number} aspect */
  show(items, aspect) {
    while (this.panels.length > items.length) this.panels.pop().figure.remove();
    while (this.panels.length < items.length) this.panels.push(this.#panel());
    this.row.style.setProperty("--count", String(items.length));
    this.row.style.setProperty("--aspect", String(aspect));
    items.forEach((item, i) => this.#fill(this.panels[i], item));
    this.read();
  }

  read() {
    this.row.classList.toggle("gp-reading", Boolean(this.pointer));
    if (!this.pointer) return;
    const { zoom, x, y } = this.view;
    const [across, down] = [(this.pointer.x - x) / zoom, (this.pointer.y - y) / zoom];
    for (const { image, item, frame, cursor, value, place } of this.panels) {
      cursor.hidden = value.hidden = !image || !item.url;
      place.hidden = frame !== this.pointer.frame || value.hidden;
      if (value.hidden) continue;
      /** @param {number} share @param {number} count */
      const pixel = (share, count) => clamp(Math.floor(share * count), 0, count - 1);
      const spot = { row: pixel(down, image.height), column: pixel(across, image.width) };
      cursor.style.left = `${100 * (x + (zoom * (spot.column + 0.5)) / image.width)}%`;
      cursor.style.top = `${100 * (y + (zoom * (spot.row + 0.5)) / image.height)}%`;
      value.textContent = this.words.text(item, spot, this.#colourAt(image, spot));
      place.textContent = this.words.place(spot);
    }
    // The words keep out of the pointer's way.
    this.row.classList.toggle("gp-low", this.pointer.y > 0.6);
  }

  /** @param {HTMLImageElement} image @param {Spot} spot */
  #colourAt(image, { row, column }) {
    this.probe.drawImage(image, column, row, 1, 1, 0, 0, 1, 1);
    return [...this.probe.getImageData(0, 0, 1, 1).data];
  }

  #panel() {
    const panel = new PicturePanel(this.row);
    this.#listen(panel.frame);
    this.#paint(panel);
    return panel;
  }

  /** @param {PicturePanel} panel @param {PictureItem} item */
  async #fill(panel, item) {
    const { name, title, note = "", url, marks, colour, swatch = "" } = item;
    panel.figure.dataset.panel = name;
    panel.marks.hidden = !marks;
    if (marks && marks !== panel.next?.marks) panel.marks.src = marks;
    panel.title.textContent = title;
    panel.frame.style.outline = colour ? `3px solid ${colour}` : "";
    panel.note.textContent = note;
    panel.swatch.style.background = swatch;
    panel.swatch.hidden = !swatch;
    panel.canvas.setAttribute("aria-label", title);
    panel.canvas.style.visibility = url ? "" : "hidden";
    // The readout goes with the picture that is up, so a new item waits for its picture.
    if (!url || url === panel.drawn.url) panel.item = item;
    panel.next = item;
    if (!url || url === panel.asked.url) return;
    const asked = (panel.asked = { turn: panel.asked.turn + 1, url });
    const image = new Image();
    image.src = url;
    // The old picture stays up until the new one can replace it, so there is never a blank.
    await image.decode();
    if (asked.turn < panel.drawn.turn) return;
    Object.assign(panel, { drawn: asked, image, item: asked === panel.asked ? panel.next : item });
    this.#paint(panel);
    this.read();
  }

  /** @param {HTMLElement} frame */
  #listen(frame) {
    const shares = (/** @type {MouseEvent} */ { clientX, clientY }) => {
      const box = frame.getBoundingClientRect();
      return { x: (clientX - box.left) / box.width, y: (clientY - box.top) / box.height };
    };
    const point = (/** @type {MouseEvent} */ event) => {
      this.pointer = event && { frame, ...shares(event) };
      this.read();
    };
    /** @param {MouseEvent} event @param {number} zoom */
    const zoomAt = (event, zoom) => {
      const { x, y } = shares(event);
      const factor = zoom / this.view.zoom;
      this.#move(zoom, x - (x - this.view.x) * factor, y - (y - this.view.y) * factor);
    };
    const wheel = (/** @type {WheelEvent} */ event) => {
      const zoom = clamp(this.view.zoom * 2 ** (-event.deltaY / 300), 1, DEEPEST_ZOOM);
      // Fully zoomed out, the wheel scrolls the page as usual.
      if (zoom === 1 && this.view.zoom === 1) return;
      event.preventDefault();
      zoomAt(event, zoom);
    };
    frame.addEventListener("wheel", wheel, { passive: false });
    frame.ondblclick = (event) => zoomAt(event, this.view.zoom > 1 ? 1 : 3);
    frame.onpointerdown = (event) => {
      frame.setPointerCapture(event.pointerId);
      point(event);
    };
    // A lifted finger leaves its reading on show.
    frame.onpointerleave = (event) => event.pointerType === "touch" || point(null);
    frame.onpointermove = (event) => {
      point(event);
      if (!frame.hasPointerCapture(event.pointerId)) return;
      const { zoom, x, y } = this.view;
      const [dx, dy] = [event.movementX / frame.clientWidth, event.movementY / frame.clientHeight];
      this.#move(zoom, x + dx, y + dy);
    };
  }

  /** @param {number} zoom @param {number} x @param {number} y */
  #move(zoom, x, y) {
    this.view = { zoom, x: clamp(x, 1 - zoom, 0), y: clamp(y, 1 - zoom, 0) };
    this.row.classList.toggle("gp-zoomed", zoom > 1);
    this.panels.forEach((panel) => this.#paint(panel));
    this.read();
  }

  /** @param {PicturePanel} panel */
  #paint({ canvas, marks, image }) {
    const { zoom, x, y } = this.view;
    canvas.style.transform = marks.style.transform = `translate(${100 * x}%, ${100 * y}%) scale(${zoom})`;
    if (!image) return;
    const scale = (canvas.clientWidth * zoom * devicePixelRatio) / image.width;
    // A browser that shrinks by more than half skips pixels, and fine lines with them.
    const [width, height] = [image.width, image.height].map((side) => Math.ceil(scale < 0.6 ? side / 2 : side));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0, width, height);
    canvas.style.imageRendering = marks.style.imageRendering = scale >= 1.5 ? "pixelated" : "auto";
  }
}
