// Each drawing in movies/ becomes a movie, which Ruffle has to play as Chromium shows the drawing.
// MOVIES names another folder of square drawings, and SHOTS one in which to keep a picture of each pair.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { HERE, bezfit, changedPixels, ink, photograph, setUp } from "./support.js";

const MOVIES = process.env.MOVIES ?? join(HERE, "movies");

/** Each drawing is shown in a square of this many pixels. */
const SIDE = 400;

/** The tips of thin spikes are sampled differently, so a few pixels may differ. */
const MOST_CHANGED = 8;

/** The share by which the ink may differ. Ruffle takes only four samples in a pixel. */
const INK_SHARE = 0.2;

/** A movie's frame has to show within this many milliseconds of its own time. */
const FIRST_FRAME = 250;

const { folder, origin, browser } = await setUp();
symlinkSync(join(HERE, "node_modules/@ruffle-rs/ruffle"), join(folder, "ruffle"));

/** A page with a drawing and its movie. @param {string} name @returns {string} */
const sideBySide = (name) => `<!DOCTYPE html>
<style>body { display: flex; margin: 0 } img, #movie { width: ${SIDE}px; height: ${SIDE}px }</style>
<script src="ruffle/ruffle.js"></script>
<body><img src="${name}"><script>
const player = RufflePlayer.newest().createPlayer();
player.id = "movie";
player.addEventListener("loadeddata", () => document.body.classList.add("loaded"));
document.body.append(player);
player.ruffle().load({
  url: "${name}.swf", preferredRenderer: "wgpu-webgl", autoplay: "on", unmuteOverlay: "hidden", splashScreen: false,
  letterbox: "off", allowNetworking: "none", warnOnUnsupportedContent: false,
});
</script>`;

/**
 * The ink of an image. Chromium too thickens a thin line, so this is measured on an enlargement.
 * @param {HTMLImageElement} image @returns {number}
 */
function inkOfImage(image) {
  const enlargement = 8;
  const side = enlargement * image.width;
  const canvas = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(side, side).getContext("2d", { willReadFrequently: true }));
  canvas.fillStyle = "white";
  canvas.fillRect(0, 0, side, side);
  canvas.drawImage(image, 0, 0, side, side);
  return canvas.getImageData(0, 0, side, side).data.reduce((sum, level) => sum + (255 - level), 0) / (3 * 255 * enlargement ** 2);
}

for (const name of readdirSync(MOVIES).filter((name) => name.endsWith(".svg"))) {
  test(`${name} plays as it is drawn`, async () => {
    copyFileSync(join(MOVIES, name), join(folder, name));
    bezfit("convert", join(folder, name), "-o", join(folder, `${name}.swf`), "--strict");
    writeFileSync(join(folder, `${name}.html`), sideBySide(name));

    const page = await browser.newPage({ viewport: { width: 2 * SIDE, height: SIDE } });
    await page.goto(`${origin}/${name}.html`);
    await page.locator("body.loaded").waitFor({ timeout: 120_000 });
    // Ruffle says that it has no graphics card, over the movie.
    await page.locator("#hardware-acceleration-modal").evaluate((notice) => notice.remove());
    await page.waitForTimeout(FIRST_FRAME);
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
    const drawing = await photograph(page.locator("img").first());
    const movie = await photograph(page.locator("#movie"));
    const expected = await page.locator("img").first().evaluate(inkOfImage);
    if (process.env.SHOTS) await page.screenshot({ path: join(process.env.SHOTS, `${name}.png`) });
    await page.close();

    assert.ok(expected > 100, "the drawing is blank");
    assert.ok(Math.abs(ink(movie) / expected - 1) <= INK_SHARE, `${ink(movie)} of ink, and not ${expected}`);
    const changed = changedPixels(drawing, movie);
    assert.ok(changed <= MOST_CHANGED, `${changed} pixels differ`);
  });
}
