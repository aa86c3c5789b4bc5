// Turns the layers that pydeck described into deck.gl's.

import { rgba, theme, themed } from "../theme.js";

const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";

function palette() {
  const colours = Object.entries(theme).filter(([, value]) => String(value).startsWith("#"));
  return Object.fromEntries(colours.map(([name, colour]) => [name, rgba(colour)]));
}

/** Rows bypass the converter, which would run any text that starts with "@@=". */
export function toLayer({ properties, rows }, prefix = "") {
  const configuration = { classes: deck, enumerations: { theme: palette() } };
  const { layers } = new deck.JSONConverter({ configuration }).convert({ layers: [properties] });
  const props = { id: prefix + properties.id, data: rows, updateTriggers: {} };
  for (const [name, value] of Object.entries(properties)) {
    props.updateTriggers[name] = `${value} ${theme.dark}`;
    if (value !== "@@=colour") continue;
    props[name] = ({ colour, opacity }) => (Array.isArray(colour) ? colour : rgba(themed(colour), opacity));
  }
  return layers[0].clone(props);
}

export function tileLayer(onTileError) {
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
