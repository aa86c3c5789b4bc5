// The line that a leg follows, in world units.

import { toWorld } from "../map/camera.js";

/** Stretches arrive as differences between whole steps of a degree. */
export function decodeStretch(differences, stepsADegree) {
  const points = [];
  for (let at = 0, lon = 0, lat = 0; at < differences.length; at += 2) {
    lon += differences[at];
    lat += differences[at + 1];
    points.push(toWorld([lon / stepsADegree, lat / stepsADegree]));
  }
  return points;
}

export class Course {
  constructor(parts, stretches) {
    this.parts = parts;
    this.stretches = stretches;
  }

  /** Joined on first use: a national run has far more legs than are ever on the road at once. */
  get points() {
    if (!this.joined) {
      const { parts, stretches } = this;
      const lines = parts.map((part) => (part < 0 ? [...stretches[~part]].reverse() : stretches[part]));
      this.joined = lines.flatMap((line, index) => (index ? line.slice(1) : line));
      let length = 0;
      this.lengths = this.joined.map(([x, y], index, all) => {
        if (index) length += Math.hypot(x - all[index - 1][0], y - all[index - 1][1]);
        return length;
      });
    }
    return this.joined;
  }

  /** Write into `spot` the point a share of the way along, and the unit vector of the heading there. */
  locate(share, spot) {
    const { points } = this;
    const { lengths } = this;
    const goal = share * lengths[lengths.length - 1];
    let low = 0;
    let high = points.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (lengths[middle] <= goal) low = middle;
      else high = middle;
    }
    const length = lengths[high] - lengths[low] || 1;
    spot.dx = (points[high][0] - points[low][0]) / length;
    spot.dy = (points[high][1] - points[low][1]) / length;
    spot.x = points[low][0] + spot.dx * (goal - lengths[low]);
    spot.y = points[low][1] + spot.dy * (goal - lengths[low]);
  }
}
