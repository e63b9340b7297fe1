// The frame around the picture: its place in the window, its scale, and which part of it is in view.
// A scale is in pixels for each unit of the SVG.

import { MAX_ZOOM } from "./address.js";

/** @typedef {import("./state.js").Zoom} Zoom */
/** @typedef {{x: number, y: number}} Point In pixels from the corner of the window. */

/** Smaller labels are hidden. `page.css` keeps their subscripts at 10 pixels or more. */
const MIN_LABEL_PIXELS = 10.5;

/** Zooming in goes straight to labels of this size. */
const READABLE_LABEL_PIXELS = 12;

/** Fitting enlarges a small circuit only until its labels have this size. */
const MAX_FITTED_LABEL_PIXELS = 40;

const ZOOM_FACTOR = 1.4;

/** Kept between the edge of the frame and anything that is scrolled into view. */
const REVEAL_MARGIN_PIXELS = 12;

/** A phone, upright or on its side. */
const isSmallScreen = () => document.body.dataset.layout === "narrow" || innerHeight < 500;

export class Viewport {
  /**
   * @param {HTMLElement} frame
   * @param {SVGSVGElement} svg
   */
  constructor(frame, svg) {
    this.frame = frame;
    this.svg = svg;
    this.size = svg.viewBox.baseVal;
    const fonts = [...svg.querySelectorAll("text")].map((text) => parseFloat(getComputedStyle(text).fontSize));
    this.smallestFont = fonts.reduce((least, size) => Math.min(least, size), fonts[0] ?? MIN_LABEL_PIXELS);
    this.readableScale = Math.ceil((100 * READABLE_LABEL_PIXELS) / this.smallestFont) / 100;
    this.maxFittedScale = MAX_FITTED_LABEL_PIXELS / this.smallestFont;
    this.scale = 1;
    /** @type {Point | undefined} The point that the next change of scale keeps in place. */
    this.anchor = undefined;
    document.body.style.setProperty("--aspect", `${this.size.width / this.size.height}`);
    document.body.style.setProperty("--readable-height", `${this.readableScale * this.size.height}px`);
  }

  /** Puts the panels below the picture or beside it, whichever leaves it larger. The sizes are those of `page.css`. */
  arrange() {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const [width, height] = [innerWidth, innerHeight - 5.5 * rem];
    const below = this.scaleToFit(width, height - 15 * rem);
    const beside = this.scaleToFit(width - 26 * rem, height);
    let layout = width >= 70 * rem && below >= beside ? "below" : "beside";
    if (width < 50 * rem || (width < 70 * rem && width < height)) layout = "narrow";
    document.body.dataset.layout = layout;
  }

  /** @type {(width: number, height: number) => number} */
  scaleToFit(width, height) {
    return Math.min(width / this.size.width, height / this.size.height, this.maxFittedScale);
  }

  fittedScale() {
    return this.scaleToFit(this.frame.offsetWidth - 1, this.frame.offsetHeight - 1);
  }

  /** The zoom that gives a scale, within the limits. @type {(scale: number) => Zoom} */
  zoomFor(scale) {
    const percent = Math.min(Math.round(100 * scale), MAX_ZOOM);
    return percent <= 100 * this.fittedScale() + 0.5 ? "fit" : percent;
  }

  /** One step in or out. No step ends between the whole picture and the smallest readable one. @param {1 | -1} direction */
  nextZoom(direction) {
    const scale = this.scale * ZOOM_FACTOR ** direction;
    if (direction < 0 && this.scale <= this.readableScale) return "fit";
    return this.zoomFor(Math.max(scale, this.readableScale));
  }

  /**
   * @param {Zoom} zoom On a small screen, "auto" is the smallest readable scale; elsewhere it fits.
   * @param {DOMRect | undefined} selection It stays in place if it is in view, and otherwise the middle does.
   */
  show(zoom, selection) {
    const { frame, svg } = this;
    const automatic = zoom === "auto" && isSmallScreen() ? this.readableScale : 0;
    const scale = Math.max(this.fittedScale(), typeof zoom === "number" ? zoom / 100 : automatic);
    const anchor = this.anchor ?? this.visibleCentre(selection);
    const before = this.toPicture(anchor);
    this.anchor = undefined;
    if (scale === this.scale && svg.style.width) return;

    this.scale = scale;
    Object.assign(svg.style, { width: `${scale * this.size.width}px`, height: `${scale * this.size.height}px` });
    svg.style.setProperty("--scale", `${scale}`);
    frame.classList.toggle("unreadable", scale * this.smallestFont < MIN_LABEL_PIXELS);
    frame.classList.toggle("fitted", scale === this.fittedScale());
    const after = this.toPicture(anchor);
    frame.scrollBy((before.x - after.x) * scale, (before.y - after.y) * scale);
  }

  /** The centre of a box if that is in view, and otherwise of the frame. @type {(box: DOMRect | undefined) => Point} */
  visibleCentre(box) {
    const { left, top, right, bottom } = this.frame.getBoundingClientRect();
    const { x, y } = box ? this.toWindow(box.x + box.width / 2, box.y + box.height / 2) : { x: NaN, y: NaN };
    return left < x && x < right && top < y && y < bottom ? { x, y } : { x: (left + right) / 2, y: (top + bottom) / 2 };
  }

  /** @param {Point} point */
  toPicture({ x, y }) {
    const { left, top } = this.svg.getBoundingClientRect();
    return new DOMPoint((x - left) / this.scale, (y - top) / this.scale);
  }

  /** @type {(x: number, y: number) => Point} */
  toWindow(x, y) {
    const { left, top } = this.svg.getBoundingClientRect();
    return { x: left + x * this.scale, y: top + y * this.scale };
  }

  /** Scrolls sideways until a position in the picture is at the right edge of the frame. @param {number} x */
  scrollToEndAt(x) {
    this.frame.scrollLeft = x * this.scale + REVEAL_MARGIN_PIXELS - this.frame.clientWidth;
  }

  /** Scrolls a box to the middle, in each direction in which it is out of view. @param {DOMRect} box */
  reveal(box) {
    const { frame, scale } = this;
    const [{ left, top }, corner] = [frame.getBoundingClientRect(), this.toWindow(box.x, box.y)];
    /** @type {(start: number, length: number, room: number) => number} */
    const shift = (start, length, room) => {
      const isInside = start >= REVEAL_MARGIN_PIXELS && start + length <= room - REVEAL_MARGIN_PIXELS;
      const fillsFrame = length > room - 2 * REVEAL_MARGIN_PIXELS && start < room && start + length > 0;
      return isInside || fillsFrame ? 0 : start + (length - room) / 2;
    };
    frame.scrollBy(shift(corner.x - left, box.width * scale, frame.clientWidth), shift(corner.y - top, box.height * scale, frame.clientHeight));
  }
}
