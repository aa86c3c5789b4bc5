// One map on the page: its picture, names, zoom buttons, legend and credits.

import { button, el, icon, showTip } from "../dom.js";
import { loadFile } from "../host.js";
import { theme } from "../theme.js";
import { Camera, fitted, moved } from "./camera.js";
import { CanvasPainter } from "./canvas.js";
import { watchGestures } from "./gestures.js";
import { drawLabels } from "./labels.js";
import { legendEntry } from "./legend.js";
import { hasGpu, WebGlPainter } from "./webgl.js";

const LOW_PIXELS = 330;
const ICONS = {
  in: "M8 3v10M3 8h10",
  out: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  tiles: "M8 2.5 14 6 8 9.5 2 6zM2 10l6 3.5 6-3.5",
};

export class MapView {
  /**
   * `tipAt(x, y)` gives the tooltip for a pixel, and null where there is nothing to click.
   * `onClick(x, y)` follows a click that was no drag. `onMove(view)` follows the visitor's pan or zoom.
   * `onDraw()` asks for anything painted on the `overlay` canvas to be painted again.
   */
  constructor(handlers) {
    Object.assign(this, { handlers, view: { longitude: 0, latitude: 0, zoom: 3 }, layers: [], labels: [] });
    this.surface = el(".surface");
    this.picture = el("canvas.sheet.picture");
    this.painter = new CanvasPainter(this.picture);
    this.overlay = el("canvas.sheet");
    this.names = el("canvas.sheet");
    this.badges = el(".badges");
    this.legend = el(".legend");
    this.credits = el(".credits");
    this.toast = el(".toast", { role: "status" });
    this.foot = el(".foot", {}, this.legend, this.credits);
    this.tiles = button("", "Street map from the internet", () => this.toggleTiles(), icon(ICONS.tiles));
    this.buttons = el(".buttons", {},
      button("", "Zoom in", () => this.zoomBy(0.75), icon(ICONS.in)),
      button("", "Zoom out", () => this.zoomBy(-0.75), icon(ICONS.out)),
      button("", "Fit the view", () => this.frame(this.bounds), icon(ICONS.fit)),
      this.tiles);
    this.node = el(".map", {}, this.picture, this.surface, this.overlay, this.names, this.badges, this.buttons, this.foot, this.toast);
    this.node.mapView = this;
    this.listen();
  }

  listen() {
    const { surface, handlers } = this;
    watchGestures(surface, {
      onClick: (x, y, event) => {
        showTip(null);
        if (this.camera) handlers.onClick(x, y, event);
      },
      onMove: (from, to, levels) => this.move(from, to, levels),
      onPlainWheel: () => this.say("Hold Ctrl or ⌘ and scroll to zoom"),
    });
    surface.addEventListener("pointermove", (event) => {
      const tip = event.buttons || !this.camera ? null : handlers.tipAt(event.offsetX, event.offsetY);
      surface.classList.toggle("pointing", tip !== null);
      showTip(tip, event);
    });
    surface.addEventListener("pointerleave", () => showTip(null));
    this.resizes = new ResizeObserver(() => this.refit());
    this.resizes.observe(this.node);
    document.fonts.addEventListener("loadingdone", () => this.refit());
  }

  /** New bounds are framed, unless `keepView` is set and the visitor has moved the map. */
  async show(scene, { layers = [], labels = [], legend = [], keepView = false }) {
    this.basemap = await loadFile(scene.basemap);
    const isMoved = scene.basemap === this.scene?.basemap && !this.framed;
    Object.assign(this, { scene, layers, labels });
    this.node.style.background = this.basemap.hasShores ? theme.water : theme.land;
    this.tiles.hidden = scene.schematic;
    this.legend.replaceChildren(...legend.map(legendEntry));
    this.badges.replaceChildren(
      ...scene.badges.map((text) => el("span.badge", {}, text)),
      ...(scene.hint ? [el("span.hint", {}, scene.hint)] : []));
    if (String(scene.bounds) !== String(this.bounds) && !(keepView && isMoved)) this.framed = scene.bounds;
    this.bounds = scene.bounds;
    this.showCredits();
    this.refit();
  }

  /** A map starts on a plain canvas, which takes clicks at once. This hands it to deck.gl, if WebGL works. */
  async useWebGl() {
    this.webGl ??= WebGlPainter.start(this.picture, () => this.say("The street map needs the internet")).catch(() => null);
    this.painter = (await this.webGl) ?? this.painter;
    this.refit();
    return this.painter instanceof WebGlPainter;
  }

  showCredits() {
    const credits = [...(this.online ? ["Street map: © OpenStreetMap contributors"] : []), ...this.scene.credits];
    const osm = credits.some((credit) => credit.includes("OpenStreetMap"));
    const more = (event) => showTip(["Map data", ...credits].join("\n"), event);
    const words = osm ? "© OpenStreetMap contributors and others" : "Data credits";
    this.credits.replaceChildren(credits.length ? words : "");
    Object.assign(this.credits, { onpointermove: more, onclick: more, onpointerleave: () => showTip(null) });
  }

  async toggleTiles() {
    if (!(await this.useWebGl())) return this.say("The street map needs WebGL");
    this.online = !this.online;
    this.tiles.ariaPressed = String(this.online);
    this.showCredits();
    this.refit();
  }

  /** Keep some bounds in view, through resizes too, until the visitor moves the map. */
  frame(bounds) {
    this.framed = bounds;
    this.refit();
    this.handlers.onMove?.(this.view, bounds);
  }

  zoomBy(levels) {
    const centre = [this.node.clientWidth / 2, this.node.clientHeight / 2];
    this.move(centre, centre, levels);
  }

  move(from, to, levels) {
    if (!this.camera) return;
    this.follow(moved(this.camera, from, to, levels), null);
    this.handlers.onMove?.(this.view, null);
  }

  /** Take the view of another map. */
  follow(view, framed) {
    Object.assign(this, { view, framed });
    if (!framed && !this.webGl && hasGpu()) this.useWebGl();
    this.refit();
  }

  /** Markers and their names must stay clear of the legend and the badges. Traffic may pass under them. */
  margins(width, height) {
    const clear = Math.min(height, width) / 24;
    const below = clear + this.foot.offsetHeight;
    if (this.labels.length) return { above: clear + this.badges.offsetHeight + 6, below, beside: 2.8 * clear };
    return { above: clear + 6, below: height > LOW_PIXELS ? below : clear, beside: 1.3 * clear };
  }

  refit() {
    const { clientWidth: width, clientHeight: height } = this.node;
    if (!this.scene || !width || !height) return;
    if (this.framed) this.view = fitted(this.framed, width, height, this.margins(width, height));
    this.camera = new Camera(this.view, width, height);
    const { view, camera, layers } = this;
    this.painter.draw({ view, camera, layers, base: this.basemap.layers, tiles: this.online });
    this.node.dataset.view = Object.values(this.view).map((value) => value.toFixed(4));
    const corner = this.node.getBoundingClientRect();
    const covered = [this.legend, this.credits, this.buttons, ...this.badges.children].map((part) => {
      const { x, y, width: w, height: h } = part.getBoundingClientRect();
      return { x: x - corner.x, y: y - corner.y, w, h };
    });
    drawLabels(this.names, this.camera, this.basemap.towns, this.labels, covered);
    this.handlers.onDraw?.();
  }

  say(text) {
    this.toast.textContent = text;
    this.toast.animate({ opacity: [1, 1, 1, 0] }, 1600);
  }

  remove() {
    this.resizes.disconnect();
    this.webGl?.then((painter) => painter?.remove());
  }
}
