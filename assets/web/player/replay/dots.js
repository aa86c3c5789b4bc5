// Thousands of small discs, written straight into pixels. Without a GPU that is several times faster than
// asking a canvas to fill or copy each one.

import { rgba } from "../theme.js";

const RIM_PIXELS = 0.5;

export class Dots {
  /** Start again on a canvas that is `ratio` pixels to the CSS pixel. */
  clear({ width, height }, ratio) {
    if (this.image?.width === width && this.image.height === height) this.image.data.fill(0);
    else this.image = new ImageData(width, height);
    this.ratio = ratio;
  }

  add(points, { radius, colour, rim = colour, opacity }) {
    const { image: { data, width, height }, ratio } = this;
    const [red, green, blue] = rgba(colour);
    const [rimRed, rimGreen, rimBlue] = rgba(rim);
    const reach = radius * ratio + 0.5;
    for (const point of points) {
      const x = point.x * ratio - 0.5;
      const y = point.y * ratio - 0.5;
      const right = Math.min(Math.floor(x + reach), width - 1);
      const bottom = Math.min(Math.floor(y + reach), height - 1);
      for (let row = Math.max(Math.ceil(y - reach), 0); row <= bottom; row += 1) {
        for (let column = Math.max(Math.ceil(x - reach), 0); column <= right; column += 1) {
          const depth = reach - Math.sqrt((column - x) * (column - x) + (row - y) * (row - y));
          if (depth <= 0) continue;
          const at = 4 * (row * width + column);
          const cover = Math.min(depth, 1);
          const core = Math.max(0, Math.min(depth - RIM_PIXELS * ratio, 1)) / cover;
          const alpha = opacity * cover + (data[at + 3] / 255) * (1 - opacity * cover);
          const share = (opacity * cover) / alpha;
          data[at] += share * (rimRed + core * (red - rimRed) - data[at]);
          data[at + 1] += share * (rimGreen + core * (green - rimGreen) - data[at + 1]);
          data[at + 2] += share * (rimBlue + core * (blue - rimBlue) - data[at + 2]);
          data[at + 3] = 255 * alpha;
        }
      }
    }
  }
}
