// The slider that scrubs through a run, over a chart of its cars.

import { blank, el } from "../dom.js";
import { theme } from "../theme.js";
import { largest } from "./tally.js";
import { clock, ticks } from "./words.js";

const LABEL_PIXELS = 13;
const STEPS = 10000;
const AFTERMATH_MIN = 12 * 60;
const TAIL_SHARE = 0.25;

function stacked({ driving, waiting, charging }) {
  const stopped = waiting.map((cars, index) => cars + charging[index]);
  return [
    { cars: stopped.map((cars, index) => cars + driving[index]), colour: theme.driving, opacity: 0.3 },
    { cars: stopped, colour: theme.charging, opacity: 1 },
    { cars: waiting, colour: theme.waiting, opacity: 1 },
  ];
}

/** Booked cars all plug in on the stroke of a slot, so counts rise and fall within each. */
function smoothed(cars, slot) {
  return cars.map((_, index) => {
    const from = Math.max(0, index - (slot >> 1));
    return cars.subarray(from, from + slot).reduce((sum, value) => sum + value, 0) / slot;
  });
}

export class Timeline {
  constructor(onSeek) {
    this.chart = el("canvas");
    const oninput = () => onSeek(this.minuteAt(this.slider.valueAsNumber / STEPS));
    this.slider = el("input", { type: "range", min: 0, max: STEPS, ariaLabel: "Time", oninput });
    this.node = el(".timeline", {}, this.chart, this.slider);
  }

  /** Queues can last for days after the last car has left. Such a tail is squeezed in beyond a knee. */
  setSpan(first, lastDeparture, last) {
    const knee = Math.min(lastDeparture + AFTERMATH_MIN, last);
    const squeezed = (last - knee) / (last - first) > TAIL_SHARE;
    Object.assign(this, { first, last, knee: squeezed ? knee : last, bend: squeezed ? 1 - TAIL_SHARE : 1 });
  }

  shareAt(minute) {
    const { first, knee, last, bend } = this;
    return minute <= knee ? (bend * (minute - first)) / (knee - first) : bend + ((1 - bend) * (minute - knee)) / (last - knee);
  }

  minuteAt(share) {
    const { first, knee, last, bend } = this;
    return Math.round(share <= bend ? first + ((knee - first) * share) / bend : knee + ((last - knee) * (share - bend)) / (1 - bend));
  }

  moveTo(minute) {
    Object.assign(this.slider, { value: Math.round(STEPS * this.shareAt(minute)), ariaValueText: clock(minute) });
  }

  /** One run's cars by what they are doing, or the waiting cars of several runs. */
  draw(panels) {
    const { clientWidth: width, clientHeight: height } = this.chart;
    const pen = blank(this.chart, width, height);
    const floor = height - LABEL_PIXELS;
    const several = panels.length > 1;
    const bands = several
      ? panels.map(({ tally, scene }) => ({ cars: tally.waiting, colour: scene.colour, opacity: 0.25 }))
      : stacked(panels[0].tally);
    for (const band of bands) band.cars = smoothed(band.cars, panels[0].run.slot);
    const most = Math.max(1, ...bands.map(({ cars }) => largest(cars)));
    for (const { cars, colour, opacity } of bands) {
      pen.beginPath();
      for (let x = 0; x <= width; x += 1) pen.lineTo(x, floor - ((floor - 2) * cars[this.minuteAt(x / width) - this.first]) / most);
      if (several) Object.assign(pen, { globalAlpha: 1, strokeStyle: colour, lineWidth: 1.2 }).stroke();
      pen.lineTo(width, floor);
      pen.lineTo(0, floor);
      Object.assign(pen, { globalAlpha: opacity, fillStyle: colour }).fill();
    }
    Object.assign(pen, { globalAlpha: 1, fillStyle: theme.edge }).fillRect(0, floor, width, 1);
    Object.assign(pen, { fillStyle: theme.soft, textAlign: "left", font: `10.5px ${theme.font}` });
    pen.fillText(several ? "Cars waiting" : "Cars under way", 4, 10);
    this.drawTimes(pen, width, height);
  }

  drawTimes(pen, width, height) {
    const bend = this.bend * width;
    pen.textAlign = "center";
    for (const minute of ticks(this.first, this.knee, bend / 62)) {
      const x = width * this.shareAt(minute);
      if (x > 16 && x < bend - 24) pen.fillText(clock(minute), x, height - 2);
    }
    if (this.knee === this.last) return;
    pen.fillRect(bend, 2, 1, height - 2);
    pen.textAlign = "right";
    pen.fillText(`squeezed, to ${clock(this.last)}`, width, height - 2, width - bend - 4);
  }
}
