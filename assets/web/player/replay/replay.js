// One clock for one or more runs. It ticks in the browser and asks Python for nothing.

import { el } from "../dom.js";
import { loadFile, loadScript, roomBelow, setHeight } from "../host.js";
import { boundsOf } from "../map/camera.js";
import { Controls } from "./controls.js";
import { Panel } from "./panel.js";
import { Run } from "./run.js";
import { Scale } from "./table.js";
import { busiestMinute, Tally } from "./tally.js";

const NARROW_PIXELS = 620;
const WORDS_EVERY_MS = 100;
// While playing, heatmaps get at most this share of the time, and the cars the rest.
const HEATMAP_SHARE = 0.12;

export default class Replay {
  constructor(parent) {
    Object.assign(this, { panels: [], choice: {}, minute: 0, playing: false, due: { words: 0, heatmap: 0 } });
    this.controls = new Controls(this);
    this.grid = el(".panels");
    this.node = parent.appendChild(el(".replay", {}, this.controls.node, this.grid));
    const rearrange = () => this.scale && this.arrange();
    window.addEventListener("resize", rearrange);
    document.fonts.addEventListener("loadingdone", rearrange);
  }

  async show(scene) {
    const files = await Promise.all(scene.panels.map((panel) => loadFile(panel.run)));
    const before = this.scene;
    this.scene = scene;
    this.load(files.map((file) => new Run(file)));
    if (scene.autoplay && !this.touched) this.minute = Math.max(this.first, this.busiest - 120);
    this.arrange();
    await Promise.all(this.panels.map((panel) => panel.drawMap(this.bounds)));
    const [{ map }, ...others] = this.panels;
    for (const panel of others) panel.map.follow(map.view, map.framed);
    if (this.choice.car && map.framed) this.frameFollowed();
    this.arrange();
    if (scene.autoplay !== Boolean(before?.autoplay)) this.setPlaying(scene.autoplay);
  }

  /** Plotly takes a second to start, so the heatmaps follow once the maps are on screen. */
  async finish() {
    if (!this.scene.heatmap || window.Plotly) return;
    await loadScript("plotly", "plotly.min.js");
    this.arrange();
  }

  /** A new run keeps the visitor's minute and choice, so that one moment can be compared across settings. */
  load(runs) {
    this.first = Math.min(...runs.map((run) => run.first));
    this.last = Math.max(this.first + 1, ...runs.map((run) => run.last));
    const tallies = runs.map((run) => new Tally(run, this.first, this.last));
    this.controls.timeline.setSpan(this.first, Math.max(...runs.map((run) => run.lastDeparture)), this.last);
    this.bounds = boundsOf(runs.flatMap((run) => run.stretches.flat()));
    this.scale = new Scale(runs, this.last - this.first);
    this.busiest = busiestMinute(tallies);
    if (!this.touched || this.minute < this.first || this.minute > this.last) this.minute = this.busiest;
    for (const { map, node } of this.panels.splice(runs.length)) [map, node].forEach((part) => part.remove());
    while (this.panels.length < runs.length) this.panels.push(new Panel(this));
    this.panels.forEach((panel, index) => {
      panel.load(this.scene.panels[index], runs[index], tallies[index]);
      if (!panel.node.isConnected) this.grid.append(panel.node);
    });
    const { station, car } = this.choice;
    if (!this.stationNamed(station) && !runs.some((run) => run.tripById.has(car))) this.choice = {};
    this.panels.forEach((panel) => panel.select(this.choice));
  }

  stationNamed(id) {
    return this.scale.ranked.find((station) => station.id === id);
  }

  /** Lay the panels out for the room there is, and draw everything. */
  arrange() {
    const { scene, panels, node } = this;
    const narrow = window.innerWidth < NARROW_PIXELS;
    const columns = narrow ? 1 : panels.length === 4 ? 2 : Math.min(panels.length, 3);
    node.dataset.layout = narrow ? "narrow" : panels.length > 1 ? "columns" : "wide";
    node.classList.toggle("several", panels.length > 1);
    node.classList.toggle("pair", columns === 2);
    node.classList.toggle("plain", !scene.heatmap);
    this.grid.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
    node.style.height = narrow ? "" : `${this.rowHeight() * Math.ceil(panels.length / columns)}px`;
    setHeight(node.offsetHeight);
    panels.forEach((panel) => panel.arrangeHeatmap());
    this.controls.timeline.draw(panels);
    this.drawAll();
  }

  rowHeight() {
    const least = this.panels.length > 1 && this.scene.heatmap ? 500 : 380;
    const room = roomBelow() - 10;
    // A replay that starts far down the page is scrolled to, and may then fill the window.
    const wanted = room > least / 2 ? room : window.parent.innerHeight - 130;
    return Math.round(Math.max(least, Math.min(wanted, 820)));
  }

  setMode(mode) {
    this.mode = mode;
    this.arrange();
    this.panels.filter(({ run }) => run.priced).forEach((panel) => panel.drawMap(this.bounds));
  }

  /** Open a station's card, follow a car, or with neither go back to the heatmap. */
  choose({ station, car }) {
    const followed = this.choice.car;
    this.choice = { station, car };
    this.panels.forEach((panel) => panel.select(this.choice));
    const { map } = this.panels[0];
    if (car) {
      if (!followed) this.before = { view: map.view, framed: map.framed };
      this.frameFollowed();
    } else if (followed && this.before) {
      this.panels.forEach((panel) => panel.map.follow(this.before.view, this.before.framed));
    }
    this.arrange();
  }

  frameFollowed() {
    const points = this.panels.flatMap(({ trip }) => trip?.legs.flatMap((leg) => leg.points) ?? []);
    this.panels[0].map.frame(boundsOf(points));
  }

  seek(minute) {
    this.touched = true;
    this.minute = Math.max(this.first, Math.min(minute, this.last));
    this.drawAll();
  }

  setPlaying(playing) {
    if (playing && this.minute >= this.last) this.minute = this.first;
    this.playing = playing;
    this.touched ||= playing;
    cancelAnimationFrame(this.request);
    if (playing) this.request = requestAnimationFrame((now) => this.tick(now, now));
    this.drawAll();
  }

  tick(now, before) {
    // A tab that was hidden carries on from where it was.
    const seconds = Math.min(now - before, 500) / 1000;
    this.minute = Math.min(this.minute + seconds * this.controls.minutesASecond, this.last);
    if (this.minute >= this.last) return this.setPlaying(false);
    this.request = requestAnimationFrame((next) => this.tick(next, now));
    this.panels.forEach((panel) => panel.drawTraffic());
    if (now >= this.due.words) {
      this.drawWords();
      this.due.words = now + WORDS_EVERY_MS;
    }
    if (now >= this.due.heatmap) {
      const started = performance.now();
      this.drawHeatmaps();
      this.due.heatmap = now + Math.min((performance.now() - started) / HEATMAP_SHARE, 600);
    }
  }

  drawWords() {
    const { minute, playing, choice } = this;
    this.controls.update();
    this.panels.forEach((panel) => panel.drawWords(minute));
    Object.assign(document.body.dataset, { minute: Math.floor(minute), playing, station: choice.station ?? "", car: choice.car ?? "" });
  }

  drawHeatmaps() {
    if (this.scene.heatmap && window.Plotly) this.panels.forEach((panel) => panel.drawHeatmap(this.minute));
  }

  drawAll() {
    this.panels.forEach((panel) => panel.drawTraffic());
    this.drawWords();
    this.drawHeatmaps();
  }
}
