// The comparison page paints each file, and a file cannot make it run or fetch anything.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { activeDrawing, bezfit, changedPixels, colourInTheMiddle, photograph, setUp } from "./support.js";

const { folder, origin, requests, browser } = await setUp();

/** @param {string} name @param {string} attributes @param {string} body @returns {string} The file's path. */
function drawing(name, attributes, body) {
  writeFileSync(join(folder, name), `<svg viewBox="0 0 100 100" ${attributes}>${body}</svg>`);
  return join(folder, name);
}

/** Opens the page that a command writes. @param {string[]} args @returns {Promise<import("playwright-core").Page>} */
async function open(...args) {
  bezfit(...args, "--html", join(folder, "page.html"));
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(`${origin}/page.html`, { waitUntil: "networkidle" });
  return page;
}

test("the painted pane flips between the two files", async () => {
  const [red, blue] = ["red", "blue"].map((fill) => drawing(`${fill}.svg`, "", `<path fill="${fill}" d="M10 10H90V90H10z"/>`));
  const page = await open("compare", red, blue);
  assert.deepEqual(await colourInTheMiddle(page), [0, 0, 255]);
  await page.click("#flip");
  assert.equal(await page.textContent("#painted-side"), "before");
  assert.deepEqual(await colourInTheMiddle(page), [255, 0, 0]);
  await page.keyboard.press("f");
  assert.deepEqual(await colourInTheMiddle(page), [0, 0, 255]);
});

test("a flat drawing is painted where its source is", async () => {
  const body = '<circle cx="60" cy="55" r="30" fill="lime" stroke="navy" stroke-width="5" stroke-dasharray="9 4"/>';
  const page = await open("convert", drawing("dashed.svg", 'width="300" height="200"', body), "-o", join(folder, "dashed.json"));
  await page.addStyleTag({ content: "figcaption { visibility: hidden }" });
  assert.deepEqual(await colourInTheMiddle(page), [0, 255, 0]);
  const after = await photograph(page.locator("#painted"));
  await page.keyboard.press("f");
  assert.equal(changedPixels(await photograph(page.locator("#painted")), after), 0);
});

test("a drawing runs no script and fetches nothing", async () => {
  const file = join(folder, "active.svg");
  writeFileSync(file, activeDrawing(origin));
  requests.length = 0;
  const page = await open("compare", file, file);
  await page.click("#painted");
  assert.deepEqual(await colourInTheMiddle(page), [255, 0, 0]);
  assert.deepEqual(requests.filter((path) => path !== "/favicon.ico"), ["/page.html"]);
  assert.ok(!(await page.consoleMessages()).some((message) => message.text() === "ran"));
});
