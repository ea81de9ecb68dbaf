// Which pictures the player shows at one moment, and what is written over each.

import { short } from "./curves.js";

const MAGMA = "linear-gradient(to right, #000004, #721f81, #f1605d, #fcfdbf)";

// A source keeps the last estimate of a live run as numbers, but not that of a preview.
const isExact = (/** @type {Moment} */ { lane, ended }) => ended && !lane.isPreview;

/** @param {Partial<Scene>} scene */
export function errorScale({ error_range: range }) {
  return { swatch: MAGMA, note: range ? range.map((x) => Number(x.toPrecision(1))).join(" to ") : "log scale" };
}

/** @param {Scene} scene @param {Moment[]} moments @param {SwitchStates} switches */
export function pictureItems(scene, moments, switches) {
  const { truth, observed, outliers, legend, sr, is_picture: isPicture } = scene;
  const racing = moments.length > 1;
  /** @type {PictureItem[]} */
  const items = truth ? [{ name: "truth", kind: "truth", title: "Truth", url: truth }] : [];
  const marks = switches.outliers ? outliers : null;
  items.push({
    name: "observed",
    kind: "observed",
    title: "Observed",
    note: marks ? "outliers" : `${Number((100 * (1 - sr)).toPrecision(2))}% holes`,
    swatch: `rgb(${marks ? legend.outlier : legend.hole})`,
    url: observed,
    marks,
  });
  moments.forEach(({ lane, frame, pictured, ended }, i) => {
    let note = pictured ? `k = ${pictured.iteration}` : "waiting";
    if (racing && frame) note = isPicture ? `${short(frame.psnr)} dB` : `RMSE ${short(frame.rmse)}`;
    if (ended && ["diverged", "stopped"].includes(lane.closing.reason)) note = lane.closing.reason;
    const kind = racing && truth && switches.errors ? "error" : "estimate";
    const [name, title] = racing ? [`estimate-${i + 1}`, lane.label] : ["estimate", "Estimate"];
    items.push({ name, kind, title, note, url: pictured?.[kind], colour: racing ? lane.colour : null, lane: i, isExact: isExact(moments[i]) });
  });
  if (truth && !racing) {
    const [{ pictured }] = moments;
    items.push({ name: "error", kind: "error", title: "Error", ...errorScale(scene), url: pictured?.error, lane: 0, isExact: isExact(moments[0]) });
  }
  return items;
}
