// Play, the clock, the timeline and the speed, by mouse and by keyboard.

import { button, el, icon, setText } from "../dom.js";
import { Timeline } from "./timeline.js";
import { clock } from "./words.js";

const SPEEDS = [1, 3, 10, 30, 60];
const KEYS = "Space plays and pauses. Arrows step a slot, or an hour with Shift. + and − change the speed.";

export class Controls {
  constructor(replay) {
    this.replay = replay;
    this.play = button(".play", "Play", () => replay.setPlaying(!replay.playing),
      icon("M5 3v10l8-5z"), icon("M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z"));
    this.clock = el("output.clock", { ariaLive: "off" });
    this.timeline = new Timeline((minute) => replay.seek(minute));
    this.timeline.node.title = KEYS;
    this.speed = el("select", { ariaLabel: "Speed", title: "Minutes of the day in one second" },
      ...SPEEDS.map((speed) => el("option", { value: speed, selected: speed === 10 }, `${speed} min/s`)));
    const peak = button(".peak", "Go to the busiest moment", () => replay.seek(replay.busiest), "Busiest");
    this.node = el(".controls", {}, this.play, this.clock, this.timeline.node, peak, this.speed);
    document.addEventListener("keydown", (event) => this.press(event));
  }

  get minutesASecond() {
    return Number(this.speed.value);
  }

  press(event) {
    const { replay, speed } = this;
    const step = event.shiftKey ? 60 : replay.panels[0].run.slot;
    const shift = (by) => (speed.selectedIndex = Math.max(0, Math.min(speed.selectedIndex + by, SPEEDS.length - 1)));
    const action = {
      " ": () => replay.setPlaying(!replay.playing),
      ArrowLeft: () => replay.seek(Math.floor(replay.minute) - step),
      ArrowRight: () => replay.seek(Math.floor(replay.minute) + step),
      Home: () => replay.seek(replay.first),
      End: () => replay.seek(replay.last),
      "+": () => shift(1),
      "=": () => shift(1),
      "-": () => shift(-1),
      Escape: () => replay.choose({}),
    }[event.key];
    const isNative = event.key === " " && event.target.matches("button, select");
    if (!action || isNative || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  update() {
    const { minute, playing } = this.replay;
    setText(this.clock, clock(minute));
    this.timeline.moveTo(minute);
    this.play.title = this.play.ariaLabel = playing ? "Pause" : "Play";
  }
}
