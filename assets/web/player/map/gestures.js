// Turns what a mouse, a trackpad or fingers do on a map into clicks, pans and zooms.

const DRAG_PIXELS = 5;
const WHEEL_PIXELS_A_LEVEL = 120;

const middle = (points) => [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
const spread = ([a, b]) => (b ? Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 : 1);

/** `onMove(from, to, levels)` asks that the ground at one pixel go to another, zoomed by so many levels. */
export function watchGestures(surface, { onClick, onMove, onPlainWheel }) {
  const down = new Map();
  let [pressed, dragged] = [null, false];
  const pixel = ({ clientX, clientY }) => {
    const { x, y } = surface.getBoundingClientRect();
    return [clientX - x, clientY - y];
  };

  surface.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    down.set(event.pointerId, (pressed = pixel(event)));
    dragged = down.size > 1;
    surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event) => {
    if (!down.has(event.pointerId)) return;
    dragged ||= spread([pressed, pixel(event)]) >= DRAG_PIXELS;
    if (!dragged) return;
    const before = [...down.values()];
    const after = [...down.set(event.pointerId, pixel(event)).values()];
    onMove(middle(before), middle(after), Math.log2(spread(after) / spread(before)));
  });
  for (const end of ["pointerup", "pointercancel"]) surface.addEventListener(end, (event) => down.delete(event.pointerId));
  surface.addEventListener("click", (event) => dragged || onClick(...pixel(event), event));
  // A plain wheel scrolls the page. A pinch on a trackpad arrives with ctrlKey set.
  surface.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return onPlainWheel();
    event.preventDefault();
    const levels = -event.deltaY / (event.deltaMode ? 3 : WHEEL_PIXELS_A_LEVEL);
    onMove(pixel(event), pixel(event), Math.max(-1, Math.min(levels, 1)));
  }, { passive: false });
}
