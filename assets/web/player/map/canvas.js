// Draws pydeck's layers on a plain canvas. Without a GPU, WebGL takes seconds to start and is slower after.

import { blank } from "../dom.js";
import { theme } from "../theme.js";
import { shapesWithin } from "./shapes.js";

const SMALLEST_STEP_PIXELS = 0.5;

function trace(pen, { scale, left, top }, { lines, radius }) {
  for (const line of lines) {
    let [x, y] = [line[0]?.[0] * scale + left, line[0]?.[1] * scale + top];
    if (radius) return pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.moveTo(x, y);
    for (let at = 1; at < line.length; at += 1) {
      const [nextX, nextY] = [line[at][0] * scale + left, line[at][1] * scale + top];
      if (at < line.length - 1 && Math.abs(nextX - x) + Math.abs(nextY - y) < SMALLEST_STEP_PIXELS) continue;
      pen.lineTo((x = nextX), (y = nextY));
    }
  }
}

function paint(pen, camera, layers) {
  for (const layer of layers) {
    Object.assign(pen, { lineJoin: "round", lineCap: layer.properties.capRounded ? "round" : "butt" });
    for (const shape of shapesWithin(layer, camera, [0, 0, camera.width, camera.height])) {
      pen.beginPath();
      trace(pen, camera, shape);
      if (shape.fill) Object.assign(pen, { fillStyle: shape.fill }).fill("evenodd");
      if (shape.stroke && shape.width) Object.assign(pen, { strokeStyle: shape.stroke, lineWidth: shape.width }).stroke();
    }
  }
}

/** A canvas that is drawn by the processor, which beats a GPU that is only imitated. */
function sheet() {
  const canvas = document.createElement("canvas");
  canvas.getContext("2d", { willReadFrequently: true });
  return canvas;
}

export class CanvasPainter {
  constructor(picture) {
    Object.assign(this, { picture, ground: sheet(), whole: sheet() });
  }

  /** The basemap is kept as a picture for as long as the view stays. */
  draw({ camera, base, layers }) {
    const { width, height } = camera;
    const seen = JSON.stringify([camera, theme.dark, window.devicePixelRatio]);
    if (seen === this.seen && base === this.base && layers === this.layers) return;
    if (seen !== this.seen || base !== this.base) paint(blank(this.ground, width, height), camera, base);
    Object.assign(this, { seen, base, layers });
    const pen = blank(this.whole, width, height);
    pen.drawImage(this.ground, 0, 0, width, height);
    paint(pen, camera, layers);
    blank(this.picture, width, height).drawImage(this.whole, 0, 0, width, height);
  }
}
