// A Streamlit component: a picture to draw on. Each finished stroke goes to the server.

import { element } from "../figures/plot.js";

const SIDE = 720;

/** @param {Component<{picture: string, colour: number[], width: number}>} component */
export async function render({ parentElement, data, setTriggerValue }) {
  /** @type {HTMLCanvasElement & {stroke?: number[][]}} */
  const canvas = parentElement.querySelector(".gp-brush") ?? element("canvas", "gp-brush", parentElement);
  const image = new Image();
  image.src = data.picture;
  await image.decode();
  const scale = SIDE / Math.max(image.width, image.height);
  [canvas.width, canvas.height] = [image.width * scale, image.height * scale];
  const context = canvas.getContext("2d");
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  const pen = { strokeStyle: `rgb(${data.colour})`, lineWidth: data.width * SIDE, lineCap: "round" };
  Object.assign(context, pen);
  canvas.dataset.width = String(data.width);

  const extend = (/** @type {PointerEvent} */ event) => {
    const box = canvas.getBoundingClientRect();
    const point = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
    context.beginPath();
    for (const [x, y] of [canvas.stroke.at(-1) ?? point, point]) {
      context.lineTo(x * canvas.width, y * canvas.height);
    }
    context.stroke();
    canvas.stroke.push(point);
  };
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    // Kept on the canvas, so that a rerun in mid-stroke loses nothing.
    canvas.stroke = [];
    extend(event);
  };
  canvas.onpointermove = (event) => canvas.stroke && extend(event);
  canvas.onpointerup = () => {
    if (canvas.stroke) setTriggerValue("stroke", canvas.stroke);
    canvas.stroke = null;
  };
}

/** @param {Component} component */
export function remove({ parentElement }) {
  parentElement.querySelector(".gp-brush")?.remove();
}
