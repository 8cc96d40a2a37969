// A font with instructions shows in Chromium as its source does. Chromium loads no font that its sanitiser, OTS, refuses.
import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { HERE, SAMPLES, bezfit, ink, photograph, setUp } from "./support.js";

process.env.FONTCONFIG_FILE = join(HERE, "full-hinting.conf");
const { folder, origin, browser } = await setUp();

/** A pixel has plainly changed if it differs by this much, of 255. */
const PLAIN_CHANGE = 96;
const SIZES = [9, 10, 11, 12, 13, 14, 15, 16];
// Each letter has a box of its own, so that how advances are rounded does not matter.
const LETTERS = [..."abcdefghijklmnopqrstuvwxyz"].map((letter) => `<span>${letter}</span>`).join("");

/** The alphabet at each size. @param {string} file @returns {Promise<import("pngjs").PNG>} */
async function waterfall(file) {
  writeFileSync(join(folder, `${file}.html`), `<!DOCTYPE html>
    <style>@font-face { font-family: tried; src: url(${file}) } main { font-family: tried; width: 540px }
    p { margin: 0; height: 24px; line-height: 24px } span { float: left; width: 20px }</style>
    <main>${SIZES.map((size) => `<p style="font-size: ${size}px">${LETTERS}</p>`).join("")}</main>`);
  const page = await browser.newPage();
  await page.goto(`${origin}/${file}.html`);
  assert.equal(await page.evaluate(async () => (await document.fonts.load("9px tried")).length), 1);
  return photograph(page.locator("main"));
}

/** @param {import("pngjs").PNG} a @param {import("pngjs").PNG} b @returns {number} */
function plainChanges(a, b) {
  return a.data.filter((level, index) => Math.abs(level - b.data[index]) >= PLAIN_CHANGE).length;
}

copyFileSync(join(SAMPLES, "Pebble.otf"), join(folder, "source.otf"));

for (const extension of ["ttf", "woff2"]) {
  test(`small text in a hinted ${extension} font looks like its source`, async () => {
    bezfit("convert", join(folder, "source.otf"), "--hints", "-o", join(folder, `hinted.${extension}`));
    bezfit("convert", join(folder, "source.otf"), "-o", join(folder, `plain.${extension}`));
    const source = await waterfall("source.otf");
    const hinted = await waterfall(`hinted.${extension}`);
    assert.ok(ink(hinted) > 1000);
    const changes = plainChanges(source, hinted);
    const without = plainChanges(source, await waterfall(`plain.${extension}`));
    assert.ok(changes < without / 50, `${changes} changes, and ${without} without hints`);
  });
}
