// The rows of a pydeck layer as plain shapes in world units, and the shape under the pointer.

import { rgba, theme, themed } from "../theme.js";
import { toWorld } from "./camera.js";

const REACH_PIXELS = 4;
const GAMMA = 1 / 2.2; // deck.gl applies it to a layer's opacity.
const known = new WeakMap();

/** A row's colour as four channels. */
export const colourOf = ({ colour, opacity }) => (Array.isArray(colour) ? colour : rgba(themed(colour), opacity));

/** A property is a constant, a row's field (`@@=name`) or a colour of the theme (`@@#theme.name`). */
function read(property, row) {
  if (typeof property !== "string") return property;
  if (property.startsWith("@@#theme.")) return rgba(theme[property.slice("@@#theme.".length)]);
  return property === "@@=colour" ? colourOf(row) : row[property.slice("@@=".length)];
}

const KINDS = {
  SolidPolygonLayer: (get) => ({ lines: get("getPolygon"), fill: get("getFillColor") }),
  PathLayer: (get) => ({ lines: [get("getPath")], stroke: get("getColor"), width: get("getWidth") }),
  ScatterplotLayer: (get) => ({
    lines: [[get("getPosition")]], radius: get("getRadius"), fill: get("getFillColor"),
    stroke: get("getLineColor"), width: get("getLineWidth"),
  }),
};

function shapeOf(properties, row) {
  const { lines, radius = 0, width = 0, fill, stroke } = KINDS[properties["@@type"]]((name) => read(properties[name], row));
  const css = (colour) => colour && `rgb(${colour.slice(0, 3).join(" ")} / ${((colour[3] ?? 255) / 255) * (properties.opacity ?? 1) ** GAMMA})`;
  const world = lines.map((line) => line.map(toWorld));
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of world) {
    for (const [x, y] of line) [box[0], box[1], box[2], box[3]] = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  }
  return { row, lines: world, box, radius, width, fill: css(fill), stroke: css(stroke) };
}

/** The shapes of a layer that come within `margin` pixels of a rectangle on the screen, the lowest first. */
export function shapesWithin(layer, { scale, left, top }, [west, north, east, south], margin = 0) {
  if (known.get(layer)?.dark !== theme.dark) {
    known.set(layer, { dark: theme.dark, shapes: layer.rows.map((row) => shapeOf(layer.properties, row)) });
  }
  return known.get(layer).shapes.filter(({ box, radius, width }) => {
    const reach = margin + radius + width / 2;
    return box[0] * scale + left - reach <= east && box[2] * scale + left + reach >= west
      && box[1] * scale + top - reach <= south && box[3] * scale + top + reach >= north;
  });
}

function distanceToSegment(x, y, [fromX, fromY], [toX, toY]) {
  const [alongX, alongY] = [toX - fromX, toY - fromY];
  const share = Math.max(0, Math.min(1, ((x - fromX) * alongX + (y - fromY) * alongY) / (alongX ** 2 + alongY ** 2) || 0));
  return Math.hypot(x - fromX - share * alongX, y - fromY - share * alongY);
}

/** The topmost clickable shape at a pixel, or else the nearest within a few pixels: `{ layer, row }`. */
export function pick(layers, camera, x, y) {
  const [worldX, worldY] = [(x - camera.left) / camera.scale, (y - camera.top) / camera.scale];
  let [found, nearest] = [null, REACH_PIXELS];
  for (const layer of layers.filter(({ properties }) => properties.pickable)) {
    for (const { row, lines: [line], radius, width } of shapesWithin(layer, camera, [x, y, x, y], REACH_PIXELS)) {
      const toLine = line.reduce((least, point, at) => Math.min(least, distanceToSegment(worldX, worldY, line[at - 1] ?? point, point)), Infinity);
      const gap = Math.max(0, toLine * camera.scale - radius - width / 2);
      if (gap <= nearest) [found, nearest] = [{ layer: layer.properties.id, row }, gap];
    }
  }
  return found;
}
