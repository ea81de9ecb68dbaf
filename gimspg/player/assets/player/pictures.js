// A row of pictures that zoom and pan together, and all read out the entry under the pointer.

import { element } from "../figures/plot.js";

const DEEPEST_ZOOM = 32;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Pictures {
  // `words` has text(item, spot, colour) and place(spot), where a spot is a pixel's row and column.
  constructor(parent, words) {
    this.row = element("div", "gp-pictures", parent);
    Object.assign(this, { words, panels: [], view: { zoom: 1, x: 0, y: 0 }, pointer: null });
  }

  // Each item: {name, title, note, url, marks, colour, swatch}, and what `words` needs.
  show(items, aspect) {
    while (this.panels.length > items.length) this.panels.pop().figure.remove();
    while (this.panels.length < items.length) this.panels.push(this.#panel());
    this.row.style.setProperty("--count", items.length);
    this.row.style.setProperty("--aspect", aspect);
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

  #colourAt(image, { row, column }) {
    this.probe ??= new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    this.probe.drawImage(image, column, row, 1, 1, 0, 0, 1, 1);
    return [...this.probe.getImageData(0, 0, 1, 1).data];
  }

  #panel() {
    const figure = element("figure", "gp-picture", this.row);
    const caption = element("figcaption", "", figure);
    const frame = element("div", "gp-frame", figure);
    const [canvas, marks] = [element("canvas", "", frame), element("img", "gp-marks", frame)];
    const [cursor, readout] = [element("i", "gp-cursor", frame), element("div", "gp-readout", frame)];
    const panel = {
      figure,
      frame,
      canvas,
      marks,
      cursor,
      place: element("small", "", readout),
      value: element("b", "", readout),
      title: element("b", "", caption),
      swatch: element("i", "gp-swatch", caption),
      note: element("span", "gp-note", caption),
      asked: 0,
      drawn: 0,
    };
    panel.canvas.setAttribute("role", "img");
    marks.alt = "Outliers";
    caption.title = "Click to enlarge. Scroll or double-click to zoom, drag to pan: all pictures move together.";
    this.#listen(frame);
    this.#paint(panel);
    return panel;
  }

  async #fill(panel, item) {
    const { name, title, note = "", url, marks, colour, swatch = "" } = item;
    panel.figure.dataset.panel = name;
    panel.marks.hidden = !marks;
    if (marks && marks !== panel.marked) panel.marks.src = panel.marked = marks;
    panel.title.textContent = title;
    panel.frame.style.outline = colour ? `3px solid ${colour}` : "";
    panel.note.textContent = note;
    panel.swatch.style.background = swatch;
    panel.swatch.hidden = !swatch;
    panel.canvas.setAttribute("aria-label", title);
    panel.canvas.style.visibility = url ? "" : "hidden";
    // The readout goes with the picture that is up, so a new item waits for its picture.
    if (!url || url === panel.drawnUrl) panel.item = item;
    panel.next = item;
    if (!url || url === panel.url) return;
    panel.url = url;
    const turn = ++panel.asked;
    const image = new Image();
    image.src = url;
    // The old picture stays up until the new one can replace it, so there is never a blank.
    await image.decode();
    if (turn < panel.drawn) return;
    Object.assign(panel, { drawn: turn, drawnUrl: url, image, item: turn === panel.asked ? panel.next : item });
    this.#paint(panel);
    this.read();
  }

  #listen(frame) {
    const shares = ({ clientX, clientY }) => {
      const box = frame.getBoundingClientRect();
      return { x: (clientX - box.left) / box.width, y: (clientY - box.top) / box.height };
    };
    const point = (event) => {
      this.pointer = event && { frame, ...shares(event) };
      this.read();
    };
    const zoomAt = (event, zoom) => {
      const { x, y } = shares(event);
      const factor = zoom / this.view.zoom;
      this.#move(zoom, x - (x - this.view.x) * factor, y - (y - this.view.y) * factor);
    };
    const wheel = (event) => {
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

  #move(zoom, x, y) {
    this.view = { zoom, x: clamp(x, 1 - zoom, 0), y: clamp(y, 1 - zoom, 0) };
    this.row.classList.toggle("gp-zoomed", zoom > 1);
    this.panels.forEach((panel) => this.#paint(panel));
    this.read();
  }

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
