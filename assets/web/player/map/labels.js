// Names of towns and markers, placed so that none covers another.

import { blank } from "../dom.js";
import { isDark, theme, themed } from "../theme.js";

const PIXELS_A_TOWN = 13000;
const MAJOR_TOWNS = 8;

const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;

class Sheet {
  constructor(canvas, camera) {
    this.camera = camera;
    this.taken = [];
    this.pen = blank(canvas, camera.width, camera.height);
    Object.assign(this.pen, { textBaseline: "middle", textAlign: "center", lineJoin: "round", lineWidth: 3 });
  }

  isFree(box) {
    const { width, height } = this.camera;
    const inside = box.x > 0 && box.y > 0 && box.x + box.w < width && box.y + box.h < height;
    return inside && !this.taken.some((other) => overlap(box, other));
  }

  /** Keep names off a marker, and write its glyph inside it unless one of the markers `above` covers that. */
  reserve({ at, radius, glyph, colour }, above) {
    const [x, y] = this.camera.project(at);
    this.taken.push({ x: x - radius, y: y - radius, w: 2 * radius, h: 2 * radius });
    const covers = (other) => {
      const [otherX, otherY] = this.camera.project(other.at);
      return Math.hypot(otherX - x, otherY - y) < other.radius + radius / 2;
    };
    if (!glyph || above.some(covers)) return;
    this.pen.font = `700 ${Math.min(13, radius * 1.25)}px ${theme.font}`;
    this.pen.fillStyle = isDark(themed(colour)) ? "#ffffff" : "#11161d";
    this.pen.fillText(glyph, x, y + 0.5, radius * 1.7);
  }

  /** Write a name on the first free side of a point, and say whether there was one. */
  write(name, at, { size, weight, colour, gap, margin = 0 }) {
    const { pen } = this;
    const text = name.length > 32 ? `${name.slice(0, 31)}…` : name;
    const [x, y] = this.camera.project(at);
    pen.font = `${weight} ${size}px ${theme.font}`;
    const [w, h] = [pen.measureText(text).width + 4, size + 2];
    const [across, up] = [gap + w / 2, gap + h / 2];
    const sides = [[across, 0], [-across, 0], [0, up]];
    for (const [dx, dy] of margin ? [[0, -up], ...sides] : [...sides, [0, -up]]) {
      const box = { x: x + dx - w / 2, y: y + dy - h / 2, w, h };
      if (!this.isFree(box)) continue;
      this.taken.push({ x: box.x - margin, y: box.y - margin, w: w + 2 * margin, h: h + 2 * margin });
      Object.assign(pen, { strokeStyle: `${theme.land}dd`, fillStyle: colour });
      pen.strokeText(text, x + dx, y + dy);
      pen.fillText(text, x + dx, y + dy);
      return true;
    }
    return false;
  }
}

/** `covered` are boxes that the legend and the buttons hide. */
export function drawLabels(canvas, camera, towns, labels, covered) {
  const sheet = new Sheet(canvas, camera);
  sheet.taken.push(...covered);
  const markers = labels.filter((label) => !label.minor);
  const named = new Set();
  markers.forEach((marker, index) => sheet.reserve(marker, markers.slice(index + 1)));
  for (const { name, at, radius, minor } of [...markers, ...labels.filter((label) => label.minor)]) {
    if (!name || named.has(`${name} ${at}`)) continue;
    const looks = minor ? { size: 11, weight: 400, colour: theme.town } : { size: 13, weight: 700, colour: theme.ink };
    if (sheet.write(name, at, { ...looks, gap: radius + 2 })) named.add(`${name} ${at}`);
  }
  let room = Math.max(MAJOR_TOWNS, (camera.width * camera.height) / PIXELS_A_TOWN);
  for (const [rank, { name, at }] of towns.entries()) {
    if (room <= 0) break;
    if (named.has(`${name} ${at}`)) continue;
    const looks = rank < MAJOR_TOWNS ? { size: 12.5, weight: 600 } : { size: 11, weight: 400 };
    if (sheet.write(name, at, { ...looks, colour: theme.town, gap: 3, margin: 7 })) room -= 1;
  }
}
