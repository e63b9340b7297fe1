// What is in view, how large it is, and zooming and panning.

import assert from "node:assert/strict";

import { DEVICES, WIDTHS, inBrowsers } from "./browser.js";
import { unit } from "./user.js";

const VALUES = "#picture :is(.value, .spoiled-value)";
const pictureWidth = async (user) => (await user.box("#picture svg")).width;

for (const [spec, valuePixelsAt1920] of [["fft:8", 24], ["conv:2x3", 15], ["fft:64", null]]) {
  inBrowsers(`${spec} fits the window, and has no text under 10 pixels`, { widths: WIDTHS }, async (user) => {
    await user.open([spec], "#unit=s2.add1");
    await user.press("#run");
    assert.ok((await user.smallestFont()) >= 10);
    // A phone opens at a readable size instead.
    if (user.width === 390) await user.press("#fit");
    await user.assertInView("#picture svg", "#toolbar", "#inspector p", "#kill", "#hide");
    assert.ok((await user.smallestFont()) >= 10);
    assert.ok(await user.page.evaluate(() => {
      const { scrollWidth, scrollHeight } = document.documentElement;
      return scrollWidth <= innerWidth && scrollHeight <= innerHeight;
    }), "the page does not scroll");

    const [picture, panels, values] = [await user.box("#picture svg"), await user.box("#panels"), await user.smallestFont(VALUES)];
    if (user.width === 1920) {
      assert.ok(picture.width * picture.height + panels.width * panels.height > 0.75 * 1920 * 1080);
      assert.ok(valuePixelsAt1920 ? values >= valuePixelsAt1920 : values === null, `values have ${values} pixels`);
    }
    if (values === null) {
      await user.assertInView("#zoom-help");
      await user.press("#zoom-in");
      assert.ok((await user.smallestFont(VALUES)) >= 12, "one press makes the values readable");
      assert.ok((await user.smallestFont()) >= 10);
      await user.assertInView(unit("s2.add1"), "#inspector p");
    }
  });
}

inBrowsers("no cell of the table is clipped", { widths: WIDTHS }, async (user) => {
  for (const input of ["0,2,3,-1,4,5,7,9", "1.2345e-100,-9.8765e-100i,3e-100,0,0,7e-101,0,1e-100"]) {
    await user.open(["fft:8"], `#input=${input}&dead=s1.add5,s1.add4&step=3`);
    assert.equal(await user.count("#outputs .wrong"), 8);
    const clipped = await user.page.evaluate(() => {
      const right = Math.min(innerWidth, document.getElementById("table").getBoundingClientRect().right);
      return [...document.querySelectorAll("#table :is(td, th)")].filter((cell) => {
        const text = new Range();
        text.selectNodeContents(cell);
        return text.getBoundingClientRect().right > Math.min(right, cell.getBoundingClientRect().right);
      }).length;
    });
    assert.equal(clipped, 0);
  }
});

inBrowsers("a zoomed picture follows the clock from the inputs to the outputs", { widths: WIDTHS, devices: ["touch"] }, async (user) => {
  await user.open(["conv:2x3"], `#zoom=${user.width === 390 ? 50 : 100}`);
  const isInFrame = async (selector) => {
    const [box, frame] = [await user.box(selector), await user.box("#picture")];
    return box.right > frame.left && box.right <= frame.right;
  };
  const { stages, outputs } = JSON.parse(await user.text("#data")).circuit;
  const output = `#picture text.value[data-nets="${outputs[0]}"]`;
  assert.ok((await user.box(output.replace("value", "port"))).x > user.width, "the outputs start out of view");
  for (let step = 1; step <= stages; step++) {
    await user.press("#step");
    assert.ok(await isInFrame(".firing-stage"), `stage ${step}`);
  }
  await user.assertInView(output);
  await user.press("#rewind");
  await user.assertInView('#picture .port[data-nets="0"]');
});

/** Zooms in about a point, in the way that the device has. */
async function zoomIn(user, { x, y }) {
  const { mouse, keyboard, touchscreen } = user.page;
  if (user.device === "keyboard") return user.keys("+", "+");
  if (user.device === "mouse") {
    await mouse.move(x, y);
    await keyboard.down("Control");
    for (let notch = 0; notch < 3; notch++) await mouse.wheel({ deltaY: -100 });
    return keyboard.up("Control");
  }
  const fingers = [await touchscreen.touchStart(x - 20, y), await touchscreen.touchStart(x + 20, y)];
  await fingers[0].move(x - 45, y);
  await fingers[1].move(x + 45, y);
  for (const finger of fingers) await finger.end();
}

async function drag(user, from, to) {
  const { mouse, touchscreen } = user.page;
  if (user.device === "touch") {
    const finger = await touchscreen.touchStart(from.x, from.y);
    await finger.move(to.x, to.y);
    return finger.end();
  }
  await mouse.move(from.x, from.y);
  await mouse.down();
  await mouse.move(to.x, to.y);
  await mouse.up();
}

inBrowsers("zooming keeps its point in place, panning selects nothing, and Fit undoes both", { widths: WIDTHS, devices: DEVICES }, async (user) => {
  await user.open(["fft:8"], "#unit=s2.add3");
  const [width, point] = [await pictureWidth(user), await user.centre(unit("s2.add3"))];
  const isAt = async ({ x, y }) => {
    const now = await user.centre(unit("s2.add3"));
    return Math.hypot(now.x - x, now.y - y) < 12;
  };
  await user.focus("#picture");
  await zoomIn(user, point);
  await user.until((width) => document.querySelector("#picture svg").getBoundingClientRect().width > 1.8 * width, width);
  assert.ok(await isAt(point));

  if (user.device === "keyboard") {
    await user.select("s3.add7");
    await user.assertInView(unit("s3.add7"));
    await user.keys("0");
  } else {
    const from = await user.centre("#picture");
    const before = await user.centre(unit("s2.add3"));
    await drag(user, from, { x: from.x - 60, y: from.y - 40 });
    assert.ok(await isAt({ x: before.x - 60, y: before.y - 40 }));
    assert.equal(await user.text("#inspector strong"), "s2.add3");
    await user.press("#fit");
  }
  await user.assertInView("#picture svg");
});

inBrowsers("the picture is fitted again when the window changes", {}, async (user) => {
  await user.open(["fft:8"]);
  await user.page.setViewport({ width: 900, height: 500 });
  await user.until(() => document.querySelector("#picture svg").getBoundingClientRect().right <= 900);
  await user.assertInView("#picture svg", "#toolbar", "#kill", "#hide");
});
