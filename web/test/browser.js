// Running a test in Chromium and in Firefox, at several widths and with several devices.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, describe, test } from "node:test";

import puppeteer from "puppeteer-core";

import { User } from "./user.js";

const HEIGHTS = { 390: 740, 1280: 720, 1920: 1080 };
export const WIDTHS = Object.keys(HEIGHTS).map(Number);
export const DEVICES = ["mouse", "touch", "keyboard"];

function executable(variable, name) {
  const path = process.env[variable] ?? process.env.PATH.split(delimiter).map((folder) => join(folder, name)).find(existsSync);
  assert.ok(path, `${name} is not on the PATH; install it, or set ${variable}`);
  return path;
}

const OPTIONS = {
  // Chromium's sandbox does not start for root, or in most containers.
  chromium: { executablePath: executable("CHROMIUM", "chromium"), args: ["--no-sandbox"], ignoreDefaultArgs: ["--hide-scrollbars"] },
  firefox: { executablePath: executable("FIREFOX", "firefox-esr"), browser: "firefox" },
};

async function launch([name, options]) {
  const browser = await puppeteer.launch({ ...options, timeout: 120_000, protocolTimeout: 60_000 });
  const [page, complaints] = [await browser.newPage(), []];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => /^(about:|data:|file:.*\/\d+\.(html|svg))/.test(request.url()) || complaints.push(request.url()));
  return { name, browser, page, complaints };
}

const browsers = await Promise.all(Object.entries(OPTIONS).map(launch));
after(() => Promise.all(browsers.map(({ browser }) => browser.close())));

/**
 * Runs `body` with a `User` for each browser, width and device. It also fails if the page throws,
 * or asks for any other file.
 */
export function inBrowsers(title, { widths = [1280], devices = ["mouse"] }, body) {
  describe(title, { concurrency: browsers.length }, () => {
    for (const { name, page, complaints } of browsers) {
      describe(name, { concurrency: 1 }, () => {
        for (const [width, device] of widths.flatMap((width) => devices.map((device) => [width, device]))) {
          test(`${width} pixels, ${device}`, async () => {
            complaints.length = 0;
            await page.setViewport({ width, height: HEIGHTS[width] });
            await body(new User(page, device, width));
            assert.deepEqual(complaints, []);
          });
        }
      });
    }
  });
}
