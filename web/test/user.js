// What a user does to a page and sees on it. The same action uses a mouse, a finger or the keyboard.

import assert from "node:assert/strict";

import { draw } from "./fftc.js";

export const unit = (name) => `#picture g[aria-label="${name}"]`;

let visits = 0;

export class User {
  constructor(page, device, width) {
    Object.assign(this, { page, device, width });
  }

  open(args, fragment = "") {
    return this.visit(draw(args) + fragment);
  }

  /** A new query makes the browser load the file again, though only the fragment may differ. */
  async visit(url) {
    const search = `?${++visits}`;
    await this.page.goto(Object.assign(new URL(url), { search }).href);
    await this.untilLoaded(search);
  }

  async reload() {
    const search = await this.page.evaluate(() => location.search);
    await this.page.reload();
    await this.untilLoaded(search);
  }

  /** Firefox sometimes reports the end of a navigation before the requested document is there. */
  untilLoaded(search) {
    return this.until((search) => location.search === search && document.readyState === "complete", search);
  }

  /** The address, once it matches. */
  async address(pattern) {
    await this.until((source) => new RegExp(source).test(location.hash), pattern.source);
    return this.page.evaluate(() => location.href);
  }

  until(condition, ...args) {
    return this.page.waitForFunction(condition, { polling: 20 }, ...args);
  }

  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  focus(selector) {
    return this.page.evaluate((selector) => document.querySelector(selector).focus(), selector);
  }

  /** A mouse or a finger goes where the control is on the screen, with no scrolling. */
  async press(...selectors) {
    for (const selector of selectors) {
      if (this.device === "keyboard") await this.focus(selector).then(() => this.keys("Enter"));
      else await this.pressAt(await this.centre(selector));
    }
  }

  /** A browser may send the click of a tap after the touch has ended, so this waits for it. */
  async pressAt({ x, y }) {
    if (this.device === "mouse") return this.page.mouse.click(x, y);
    await this.page.evaluate(() => {
      window.clicked = new Promise((resolve) => addEventListener("click", () => resolve(), { once: true }));
    });
    await this.page.touchscreen.tap(x, y);
    await this.page.evaluate(() => window.clicked);
  }

  async centre(selector) {
    const { x, y, width, height } = await this.box(selector);
    return { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
  }

  /** Replaces the text in the box, and presses nothing else. */
  async type(text) {
    await this.page.evaluate(() => {
      document.getElementById("input").focus();
      document.getElementById("input").select();
    });
    // Typing a long text key by key is slow, so all but its end is inserted as if pasted.
    await this.page.evaluate((start) => document.execCommand("insertText", false, start), text.slice(0, -2));
    await this.page.keyboard.type(text.slice(-2));
  }

  async run(text) {
    await this.type(text);
    await this.press("#run");
  }

  /** A menu opens outside the page, so only the keyboard can really operate it. */
  choose(selector, value) {
    return this.page.select(selector, value);
  }

  async select(name) {
    if (this.device === "keyboard") return this.selectByArrows(name);
    await this.page.evaluate((selector) => {
      const frame = document.getElementById("picture");
      const [box, view] = [document.querySelector(selector), frame].map((element) => element.getBoundingClientRect());
      frame.scrollBy(box.x - view.x - view.width / 2, box.y - view.y - view.height / 2);
    }, unit(name));
    await this.press(unit(name));
  }

  async selectByArrows(name) {
    await this.focus("#picture");
    for (let presses = 0; presses < 30; presses++) {
      const key = await this.page.evaluate((selector) => {
        const [from, to] = ["#selected", selector].map((shape) => document.querySelector(shape).getBBox());
        const [dx, dy] = [to.x - from.x + (to.width - from.width) / 2, to.y - from.y + (to.height - from.height) / 2];
        if (Math.abs(dx) > 1) return dx > 0 ? "ArrowRight" : "ArrowLeft";
        return Math.abs(dy) > 1 ? (dy > 0 ? "ArrowDown" : "ArrowUp") : null;
      }, unit(name));
      if (!key) return;
      await this.keys(key);
    }
    assert.fail(`the arrow keys do not reach ${name}`);
  }

  async kill(name) {
    await this.select(name);
    await this.press("#kill");
  }

  texts(selector) {
    return this.page.evaluate((selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent), selector);
  }

  async text(selector) {
    return (await this.texts(selector))[0];
  }

  async count(selector) {
    return (await this.texts(selector)).length;
  }

  value(selector) {
    return this.page.evaluate((selector) => document.querySelector(selector).value, selector);
  }

  /** All the text that is displayed. */
  displayed() {
    return this.page.evaluate(() => document.body.innerText);
  }

  box(selector) {
    return this.page.evaluate((selector) => document.querySelector(selector).getBoundingClientRect().toJSON(), selector);
  }

  /** The outputs in the table, with every digit; null where there is none. */
  outputs() {
    return this.page.evaluate(() => [...document.querySelectorAll("#outputs data")].map((cell) => JSON.parse(cell.value || "null")));
  }

  /** The values that are written in the picture. */
  async written() {
    return (await this.texts("#picture :is(.value, .spoiled-value)")).filter((text) => text !== "");
  }

  /** Everything that the selectors match must be wholly inside the window, and inside all that scrolls around it. */
  async assertInView(...selectors) {
    const outside = await this.page.evaluate((selectors) => {
      const isInView = (element) => {
        const box = element.getBoundingClientRect();
        const frames = [new DOMRect(0, 0, innerWidth, innerHeight)];
        for (let parent = element.parentElement; parent; parent = parent.parentElement) {
          const { overflow, display } = getComputedStyle(parent);
          if (overflow !== "visible" && display !== "contents") frames.push(parent.getBoundingClientRect());
        }
        const isInside = (frame) => box.left > frame.left - 1 && box.right < frame.right + 1 && box.top > frame.top - 1 && box.bottom < frame.bottom + 1;
        return box.width > 0 && frames.every(isInside);
      };
      return selectors.filter((selector) => !document.querySelector(selector) || ![...document.querySelectorAll(selector)].every(isInView));
    }, selectors);
    assert.deepEqual(outside, [], "out of view");
  }

  /** The size on the screen, in pixels, of the smallest displayed text that the selector matches; null if there is none. */
  smallestFont(selector = "body *") {
    return this.page.evaluate((selector) => {
      const hasText = (element) => [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
      const isDisplayed = (element) => (element.closest("text") ?? element).getBoundingClientRect().width > 0;
      const sizes = [...document.querySelectorAll(selector)].filter((element) => hasText(element) && isDisplayed(element)).map(
        (element) => parseFloat(getComputedStyle(element).fontSize) * (element.ownerSVGElement?.getScreenCTM().a ?? 1),
      );
      return sizes.length > 0 ? Math.min(...sizes) : null;
    }, selector);
  }
}
