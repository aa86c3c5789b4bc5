// A first picture of deck.gl's layers on a plain canvas. Without a GPU, WebGL takes seconds to start.

const read = (accessor, row) => (typeof accessor === "function" ? accessor(row) : accessor);
const css = ([red, green, blue, alpha = 255]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`;

function trace(pen, camera, points) {
  points.forEach((point, index) => pen[index ? "lineTo" : "moveTo"](...camera.project(point)));
}

const SHAPES = {
  SolidPolygonLayer(pen, camera, props, row) {
    for (const ring of read(props.getPolygon, row)) trace(pen, camera, ring);
    pen.fillStyle = css(read(props.getFillColor, row));
    pen.fill("evenodd");
  },
  PathLayer(pen, camera, props, row) {
    trace(pen, camera, read(props.getPath, row));
    Object.assign(pen, { strokeStyle: css(read(props.getColor, row)), lineWidth: read(props.getWidth, row) });
    pen.stroke();
  },
  ScatterplotLayer(pen, camera, props, row) {
    pen.arc(...camera.project(read(props.getPosition, row)), read(props.getRadius, row), 0, 2 * Math.PI);
    pen.fillStyle = css(read(props.getFillColor, row));
    pen.fill();
  },
};

/** Resolves once the picture has had its turn to reach the screen. */
export function sketch(canvas, camera, layers) {
  // willReadFrequently keeps the drawing off the GPU.
  const size = { width: camera.width, height: camera.height };
  const pen = Object.assign(document.createElement("canvas"), size).getContext("2d", { willReadFrequently: true });
  for (const { constructor, props } of layers) {
    Object.assign(pen, { globalAlpha: props.opacity ** (1 / 2.2), lineJoin: "round" });
    for (const row of props.data) {
      pen.beginPath();
      SHAPES[constructor.layerName]?.(pen, camera, props, row);
    }
  }
  Object.assign(canvas, size).getContext("2d").drawImage(pen.canvas, 0, 0);
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 500); // A hidden tab has no frames.
  });
}
