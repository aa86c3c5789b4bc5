// Web Mercator as deck.gl has it: the world is 512 units wide, and one zoom level doubles it.

const WORLD = 512;
const RADIANS = Math.PI / 180;
const MAX_FITTED_ZOOM = 11;
const MIN_ZOOM = 1;
const MAX_ZOOM = 15;

export function toWorld([lon, lat]) {
  const north = Math.log(Math.tan(Math.PI / 4 + (Math.max(-85, Math.min(85, lat)) * RADIANS) / 2));
  return [(lon / 360 + 0.5) * WORLD, (0.5 - north / (2 * Math.PI)) * WORLD];
}

function fromWorld([x, y]) {
  return [(x / WORLD - 0.5) * 360, Math.atan(Math.sinh((0.5 - y / WORLD) * 2 * Math.PI)) / RADIANS];
}

/** West, south, east and north of some world points. */
export function boundsOf(points) {
  const corner = (pickX, pickY) => fromWorld(points.reduce((a, b) => [pickX(a[0], b[0]), pickY(a[1], b[1])]));
  return [...corner(Math.min, Math.max), ...corner(Math.max, Math.min)];
}

/** A world point lies at `x * scale + left`, `y * scale + top` on the screen. */
export class Camera {
  constructor(view, width, height) {
    const [x, y] = toWorld([view.longitude, view.latitude]);
    const scale = 2 ** view.zoom;
    Object.assign(this, { scale, width, height, left: width / 2 - x * scale, top: height / 2 - y * scale });
  }

  project(point) {
    const [x, y] = toWorld(point);
    return [x * this.scale + this.left, y * this.scale + this.top];
  }

  unproject(x, y) {
    return fromWorld([(x - this.left) / this.scale, (y - this.top) / this.scale]);
  }
}

/** The view in which the ground at the pixel `from` lies at the pixel `to`, zoomed in by some levels. */
export function moved({ scale, left, top, width, height }, from, to, levels) {
  const zoom = Math.max(MIN_ZOOM, Math.min(Math.log2(scale) + levels, MAX_ZOOM));
  const centre = (axis, offset, size) => (from[axis] - offset) / scale + (size / 2 - to[axis]) / 2 ** zoom;
  const [longitude, latitude] = fromWorld([centre(0, left, width), Math.max(0, Math.min(centre(1, top, height), WORLD))]);
  return { longitude, latitude, zoom };
}

/** The view that frames west, south, east and north, inside margins given in pixels. */
export function fitted([west, south, east, north], width, height, { above, below, beside }) {
  const [left, top] = toWorld([west, north]);
  const [right, bottom] = toWorld([east, south]);
  const room = (size, margins) => Math.max(size - margins, size / 2);
  const scale = Math.min(room(width, 2 * beside) / (right - left), room(height, above + below) / (bottom - top));
  const zoom = Math.max(MIN_ZOOM, Math.min(Math.log2(scale), MAX_FITTED_ZOOM));
  const [longitude, latitude] = fromWorld([(left + right) / 2, (top + bottom + (below - above) / 2 ** zoom) / 2]);
  return { longitude, latitude, zoom };
}
