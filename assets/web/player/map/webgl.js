// Draws pydeck's layers with deck.gl, which pans more smoothly on a GPU and can show street tiles.

import { blank, el } from "../dom.js";
import { loadScript } from "../host.js";
import { rgba, theme } from "../theme.js";
import { colourOf } from "./shapes.js";

const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const IMITATIONS = /swiftshader|llvmpipe|software|basic render/i;

let gpu;

/** Whether WebGL runs on a real graphics processor. */
export function hasGpu() {
  if (gpu === undefined) {
    const gl = document.createElement("canvas").getContext("webgl2", { failIfMajorPerformanceCaveat: true });
    const about = gl?.getExtension("WEBGL_debug_renderer_info");
    gpu = Boolean(gl) && !IMITATIONS.test(about && gl.getParameter(about.UNMASKED_RENDERER_WEBGL));
    gl?.getExtension("WEBGL_lose_context")?.loseContext();
  }
  return gpu;
}

function palette() {
  const colours = Object.entries(theme).filter(([, value]) => String(value).startsWith("#"));
  return Object.fromEntries(colours.map(([name, colour]) => [name, rgba(colour)]));
}

/** Rows bypass the converter, which would run any text that starts with "@@=". */
function toLayer({ properties, rows }, prefix = "") {
  const configuration = { classes: deck, enumerations: { theme: palette() } };
  const { layers } = new deck.JSONConverter({ configuration }).convert({ layers: [properties] });
  const props = { id: prefix + properties.id, data: rows, pickable: false, updateTriggers: {} };
  for (const [name, value] of Object.entries(properties)) {
    props.updateTriggers[name] = `${value} ${theme.dark}`;
    if (value === "@@=colour") props[name] = colourOf;
  }
  return layers[0].clone(props);
}

function tileLayer(onTileError) {
  return new deck.TileLayer({
    id: "basemap tiles",
    data: TILES,
    tileSize: 256,
    maxZoom: 19,
    opacity: theme.dark ? 0.06 : 0.8,
    onTileError,
    renderSubLayers: ({ data, ...props }) =>
      new deck.BitmapLayer(props, { image: data, bounds: props.tile.boundingBox.flat() }),
  });
}

export class WebGlPainter {
  /** Resolves with a painter once deck.gl is ready, and fails where WebGL is switched off. */
  static async start(picture, onTileError) {
    await loadScript("deck", "index.js");
    const painter = Object.assign(new WebGlPainter(), { picture, onTileError, node: el(".sheet.unseen") });
    picture.after(painter.node);
    await new Promise((onLoad, onError) => {
      const options = { parent: painter.node, useDevicePixels: Math.min(window.devicePixelRatio, 2) };
      painter.deck = new deck.Deck({ ...options, onLoad, onError, onAfterRender: ({ gl }) => painter.copy(gl.canvas) });
    });
    return painter;
  }

  draw({ view, camera, base, layers, tiles }) {
    const wanted = [base, layers, tiles, theme.dark];
    if (wanted.some((part, at) => part !== this.drawn?.[at])) {
      const street = tiles && tileLayer(this.onTileError);
      this.deck.setProps({ layers: [...base.map((layer) => toLayer(layer, "basemap ")), street, ...layers.map((layer) => toLayer(layer))] });
    }
    Object.assign(this, { drawn: wanted, camera });
    this.deck.setProps({ viewState: view });
  }

  /** Without a GPU, Chromium clips the wrong edge of a partly covered WebGL canvas. A plain copy is safe. */
  copy(canvas) {
    if (!this.camera || !canvas.width || !canvas.height) return;
    const { width, height } = this.camera;
    blank(this.picture, width, height).drawImage(canvas, 0, 0, width, height);
    this.picture.dataset.painter = "webgl";
  }

  remove() {
    this.deck.finalize();
    this.node.remove();
  }
}
