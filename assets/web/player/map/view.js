// One map on the page: deck.gl, names, zoom buttons, legend and credits.

import { button, el, icon, showTip } from "../dom.js";
import { loadFile } from "../host.js";
import { theme } from "../theme.js";
import { Camera, fitted, MAX_ZOOM, MIN_ZOOM } from "./camera.js";
import { drawLabels } from "./labels.js";
import { tileLayer, toLayer } from "./layers.js";
import { legendEntry } from "./legend.js";
import { sketch } from "./sketch.js";

const DRAG_PIXELS = 5;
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
    let pressed;
    surface.addEventListener("pointerdown", (event) => (pressed = event), true);
    surface.addEventListener("click", (event) => {
      const dragged = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
      showTip(null);
      if (dragged < DRAG_PIXELS) handlers.onClick(event.offsetX, event.offsetY, event);
    });
    surface.addEventListener("pointermove", (event) => {
      const tip = event.buttons || !this.camera ? null : handlers.tipAt(event.offsetX, event.offsetY);
      surface.classList.toggle("pointing", tip !== null);
      showTip(tip, event);
    });
    surface.addEventListener("pointerleave", () => showTip(null));
    // A plain wheel scrolls the page. A pinch on a trackpad arrives with ctrlKey set.
    surface.addEventListener("wheel", (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.stopPropagation();
      this.say("Hold Ctrl or ⌘ and scroll to zoom");
    }, { capture: true, passive: true });
    this.resizes = new ResizeObserver(() => this.refit());
    this.resizes.observe(this.node);
    document.fonts.addEventListener("loadingdone", () => this.refit());
  }

  /**
   * New bounds are framed, unless `keepView` is set and the visitor has moved the map.
   * Resolves once deck.gl has drawn the scene, or at once where the map is hidden.
   */
  async show(scene, { layers = [], labels = [], legend = [], keepView = false }) {
    this.basemap = await loadFile(scene.basemap);
    const moved = scene.basemap === this.scene?.basemap && !this.framed;
    Object.assign(this, { scene, layers, labels });
    this.node.style.background = this.basemap.hasShores ? theme.water : theme.land;
    this.tiles.hidden = scene.schematic;
    this.legend.replaceChildren(...legend.map(legendEntry));
    this.badges.replaceChildren(
      ...scene.badges.map((text) => el("span.badge", {}, text)),
      ...(scene.hint ? [el("span.hint", {}, scene.hint)] : []));
    if (String(scene.bounds) !== String(this.bounds) && !(keepView && moved)) this.framed = scene.bounds;
    this.bounds = scene.bounds;
    if (!this.deck) await this.showSketch();
    await new Promise((resolve, reject) => {
      this.drawn = resolve;
      this.deck ??= this.createDeck(reject);
      this.drawLayers();
      this.refit();
      if (!this.node.clientWidth) resolve();
    });
  }

  async showSketch() {
    this.refit();
    if (!this.camera) return;
    document.querySelector(".notice").hidden = true;
    await sketch(this.picture, this.camera, [...this.basemap.layers, ...this.layers].map((layer) => toLayer(layer)));
    document.body.dataset.visibleAt ??= Date.now();
  }

  createDeck(onError) {
    return new deck.Deck({
      parent: this.surface,
      viewState: this.view,
      controller: { dragRotate: false, doubleClickZoom: false, keyboard: false },
      // One finger moving up or down scrolls the page.
      touchAction: "pan-y",
      useDevicePixels: Math.min(window.devicePixelRatio, 2),
      getCursor: () => "inherit",
      onViewStateChange: ({ viewState }) => this.moveTo(viewState),
      onAfterRender: ({ gl }) => this.showRendered(gl.canvas),
      onError: (error) => {
        console.error(error);
        onError(error);
      },
    });
  }

  /** Without a GPU, Chromium clips the wrong edge of a partly covered WebGL canvas. A plain copy is safe. */
  showRendered(canvas) {
    if (canvas.width && canvas.height) {
      const pen = Object.assign(this.picture, { width: canvas.width, height: canvas.height }).getContext("2d");
      pen.drawImage(canvas, 0, 0);
    }
    this.drawn();
  }

  drawLayers() {
    const base = this.basemap.layers.map((layer) => toLayer(layer, "basemap "));
    const tiles = this.online && tileLayer(() => this.say("The street map needs the internet"));
    this.deck.setProps({ layers: [...base, tiles, ...this.layers.map((layer) => toLayer(layer))] });
    const credits = [...(this.online ? ["Street map: © OpenStreetMap contributors"] : []), ...this.scene.credits];
    const osm = credits.some((credit) => credit.includes("OpenStreetMap"));
    const more = (event) => showTip(["Map data", ...credits].join("\n"), event);
    const words = osm ? "© OpenStreetMap contributors and others" : "Data credits";
    this.credits.replaceChildren(credits.length ? words : "");
    Object.assign(this.credits, { onpointermove: more, onclick: more, onpointerleave: () => showTip(null) });
  }

  toggleTiles() {
    this.online = !this.online;
    this.tiles.ariaPressed = String(this.online);
    this.drawLayers();
  }

  /** Keep some bounds in view, through resizes too, until the visitor moves the map. */
  frame(bounds) {
    this.framed = bounds;
    this.refit();
    this.handlers.onMove?.(this.view, bounds);
  }

  zoomBy(levels) {
    this.moveTo({ ...this.view, zoom: this.view.zoom + levels });
  }

  moveTo({ longitude, latitude, zoom }) {
    this.follow({ longitude, latitude, zoom: Math.max(MIN_ZOOM, Math.min(zoom, MAX_ZOOM)) }, null);
    this.handlers.onMove?.(this.view, null);
  }

  /** Take the view of another map. */
  follow(view, framed) {
    Object.assign(this, { view, framed });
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
    this.deck?.setProps({ viewState: this.view });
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
    this.deck?.finalize();
    this.deck = null;
  }
}
