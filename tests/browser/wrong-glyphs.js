// Names the glyphs of an icon font that Chromium paints otherwise than their SVG files.
//
//     node tests/browser/wrong-glyphs.js FOLDER FONT CODEPOINTS
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { launch } from "./support.js";

/**
 * Runs in the browser. A glyph is wrong if more than a few pixels are plainly painted in only one picture.
 * @param {{font: string, icons: {name: string, code: number, image: string}[]}} data
 * @returns {Promise<string[]>}
 */
async function findWrong({ font, icons }) {
  const SIDE = 240;
  const PLAIN_DIFFERENCE = 200;
  const MOST_PIXELS = 12;
  document.fonts.add(await new FontFace("icons", `url(data:font/ttf;base64,${font})`).load());
  const canvas = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(4 * SIDE, SIDE).getContext("2d", { willReadFrequently: true }));
  canvas.font = `${SIDE}px icons`;
  canvas.textRendering = "geometricPrecision";
  /** @param {number} width @param {() => void} paint @returns {Uint8ClampedArray} */
  const painted = (width, paint) => {
    canvas.clearRect(0, 0, 4 * SIDE, SIDE);
    paint();
    return canvas.getImageData(0, 0, width, SIDE).data;
  };

  const wrong = [];
  for (const { name, code, image } of icons) {
    const source = new Image();
    source.src = `data:image/svg+xml;base64,${image}`;
    await source.decode();
    const width = Math.round((SIDE * source.naturalWidth) / source.naturalHeight);
    const drawing = painted(width, () => canvas.drawImage(source, 0, 0, width, SIDE));
    const glyph = painted(width, () => canvas.fillText(String.fromCodePoint(code), 0, SIDE));
    const differing = drawing.filter((level, index) => index % 4 === 3 && Math.abs(level - glyph[index]) > PLAIN_DIFFERENCE);
    if (differing.length > MOST_PIXELS) wrong.push(name);
  }
  return wrong;
}

const [folder, font, codePoints] = process.argv.slice(2);
/** @type {Record<string, number>} */
const codes = JSON.parse(readFileSync(codePoints, "utf8"));
const names = readdirSync(folder).filter((file) => file.endsWith(".svg")).map((file) => file.slice(0, -".svg".length));
const icons = names.map((name) => ({ name, code: codes[name] ?? 0, image: readFileSync(join(folder, `${name}.svg`), "base64") }));

const browser = await launch();
const page = await browser.newPage();
const wrong = await page.evaluate(findWrong, { font: readFileSync(font, "base64"), icons });
await browser.close();
console.log(`${wrong.length} of ${icons.length} glyphs are wrong${wrong.length ? ": " : ""}${wrong.slice(0, 10).join(", ")}`);
process.exitCode = wrong.length ? 1 : 0;
