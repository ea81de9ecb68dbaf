// Draws the panels of a chapter's exhibit. A chart that stays is redrawn in place.

import { element } from "../figures/plot.js";

/** @param {Extract<ExhibitPanel, {kind: "Pictures"}>} panel @param {string} place */
function picturesOf({ bitmaps, aspect, height }, place) {
  const row = element("div", "gp-pictures gp-still");
  row.style.cssText = `--count: ${bitmaps.length}; --aspect: ${aspect}; --picture: ${height}px`;
  bitmaps.forEach(([caption, src], i) => {
    const figure = element("figure", "gp-picture", row);
    figure.dataset.panel = `picture ${place}.${i + 1}`;
    element("b", "", element("figcaption", "", figure), caption);
    const image = Object.assign(element("img", "", element("div", "gp-frame", figure)), { src, alt: caption });
    image.onload = () => image.classList.toggle("gp-coarse", image.naturalHeight < image.clientHeight);
  });
  return row;
}

/** @param {Extract<ExhibitPanel, {kind: "Table"}>} panel */
function tableOf({ rows, header, caption, marked }) {
  const table = element("table", "gp-table");
  if (caption) element("caption", "", table, caption);
  if (header.length) element("tr", "", table).append(...header.map((name) => element("th", "", null, name)));
  const isMarked = (/** @type {number} */ i, /** @type {number} */ j) => marked.some(([row, column]) => row === i && column === j);
  rows.forEach((row, i) => element("tr", "", table).append(...row.map((text, j) => element("td", isMarked(i, j) ? "gp-lit" : "", null, text))));
  return table;
}

/** @param {Extract<ExhibitPanel, {kind: "Listing"}>} panel */
function listingOf({ lines, marked }) {
  const list = element("ol", "gp-listing");
  lines.forEach((text, i) => element("li", i === marked ? "gp-lit" : "", list, text));
  return list;
}

export class Exhibit {
  #layout = "";
  /** @type {HTMLElement[]} */
  #cells = [];

  /** @param {HTMLElement} parent @param {(values: Changes) => void} onClick */
  constructor(parent, onClick) {
    this.root = element("div", "site-exhibit", parent);
    this.onClick = onClick;
  }

  /** @param {ExhibitPanel[][]} rows */
  show(rows) {
    const layout = JSON.stringify(rows.map((row) => row.map((panel) => (panel.kind === "Chart" ? panel.name : panel.kind))));
    if (layout !== this.#layout) {
      for (const parentElement of this.#cells) globalThis.gimspgChart.remove({ parentElement, data: null });
      this.root.replaceChildren();
      this.#layout = layout;
      this.#cells = rows.flatMap((row) => {
        const line = element("div", "site-panels", this.root);
        return row.map(() => element("div", "", line));
      });
    }
    rows.flat().forEach((panel, i) => this.#draw(this.#cells[i], panel, String(i + 1)));
  }

  /** @param {HTMLElement} cell @param {ExhibitPanel} panel @param {string} place */
  #draw(cell, panel, place) {
    if (panel.kind === "Pictures") return cell.replaceChildren(picturesOf(panel, place));
    if (panel.kind === "Table") return cell.replaceChildren(tableOf(panel));
    if (panel.kind === "Listing") return cell.replaceChildren(listingOf(panel));
    const { name, figure, height, sets } = panel;
    globalThis.gimspgChart.render({
      parentElement: cell,
      data: { name, height, figure: JSON.stringify(figure), clickable: Boolean(sets) },
      setTriggerValue: (_, /** @type {any} */ { x, y }) => this.onClick({ [sets[0]]: x, [sets[1]]: y }),
    });
  }
}
