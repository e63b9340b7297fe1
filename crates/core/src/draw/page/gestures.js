// Taps, drags, pinches and the wheel on the picture. A mouse, a pen and a finger share one path.

/** @typedef {import("./viewport.js").Point} Point */

/** A press that moves further than this is a drag, and selects nothing. */
const MAX_TAP_PIXELS = 8;

/** A notch of a wheel zooms by e^0.25. A touchpad reports a pinch as many smaller turns. */
const MAX_WHEEL_PIXELS = 25;

/**
 * @param {import("./viewport.js").Viewport} viewport
 * @param {object} handlers
 * @param {(point: Point) => void} handlers.tap
 * @param {(point: Point | undefined) => void} handlers.hover
 * @param {(scale: number, anchor: Point) => void} handlers.zoom
 */
export function listenForGestures(viewport, { tap, hover, zoom }) {
  const { frame, svg } = viewport;
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  /** @type {Point | undefined} Where the press began, while it may still be a tap. */
  let tapStart;
  let scaleOverSpread = 0;
  const pointOf = (/** @type {MouseEvent} */ event) => ({ x: event.clientX, y: event.clientY });
  /** @type {(a: Point, b: Point) => number} */
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  frame.addEventListener("pointerdown", (event) => {
    const isOnScrollbar = event.target === frame && (event.offsetX >= frame.clientWidth || event.offsetY >= frame.clientHeight);
    if (event.button !== 0 || isOnScrollbar) return;
    if (event.isPrimary) pressed.clear();
    pressed.set(event.pointerId, pointOf(event));
    const [first, second] = pressed.values();
    tapStart = second ? undefined : first;
    if (second) scaleOverSpread = viewport.scale / Math.max(1, distance(first, second));
  });

  window.addEventListener("pointermove", (event) => {
    const [last, point] = [pressed.get(event.pointerId), pointOf(event)];
    if (!last) return hover(event.target instanceof Node && svg.contains(event.target) ? point : undefined);
    if (tapStart && distance(tapStart, point) <= MAX_TAP_PIXELS) return;
    tapStart = undefined;
    pressed.set(event.pointerId, point);
    const other = [...pressed.values()].find((each) => each !== point);
    if (other) zoom(scaleOverSpread * distance(point, other), { x: (last.x + other.x) / 2, y: (last.y + other.y) / 2 });
    frame.scrollBy((last.x - point.x) / pressed.size, (last.y - point.y) / pressed.size);
  });

  window.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && tapStart) tap(tapStart);
  });
  window.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  // Chromium would otherwise treat a quick drag as a fling, and ignore the next tap.
  frame.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });

  /** @param {WheelEvent} event */
  function zoomByWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const turn = Math.min(Math.abs(event.deltaY), MAX_WHEEL_PIXELS);
    // The zoom is a whole percentage, so a smaller change would be lost.
    const change = Math.max(0.01, viewport.scale * Math.expm1(turn / 100));
    zoom(viewport.scale - Math.sign(event.deltaY) * change, pointOf(event));
  }
  frame.addEventListener("wheel", zoomByWheel, { passive: false });
}
