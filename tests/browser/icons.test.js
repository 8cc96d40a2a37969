// An icon font shows in Chromium through its style sheet. Chromium loads no font that its sanitiser, OTS, refuses.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bezfit, changedPixels, ink, photograph, setUp } from "./support.js";

const { folder, origin, browser } = await setUp();

const ODD_NAME = `2 <img src=x onerror=alert(1)> "é}`;
const BODIES = {
  ring: '<path fill-rule="evenodd" d="M2 2H22V22H2zM12 6a6 6 0 0 1 0 12 6 6 0 0 1 0-12z"/>',
  [ODD_NAME]: '<path fill="none" stroke="#000" stroke-width="2" stroke-linecap="round" d="M4 20C4 0 20 0 20 20M3 12H21"/>',
};
mkdirSync(join(folder, "icons"));
for (const [name, body] of Object.entries(BODIES)) {
  writeFileSync(join(folder, "icons", `${name}.svg`), `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">${body}</svg>`);
}

for (const extension of ["ttf", "woff", "woff2"]) {
  test(`a ${extension} font shows each icon through its class`, async () => {
    const sheet = `styles/${extension}.css`;
    bezfit("icons", join(folder, "icons"), "-o", join(folder, `fonts/a.${extension}`), "--css", join(folder, sheet), "--family", 'An "odd" name');
    writeFileSync(join(folder, "index.html"), `<!DOCTYPE html><link rel="stylesheet" href="${sheet}">
      <style>i, svg { display: block; width: 240px; height: 240px; font-size: 240px; line-height: 1 }</style><i></i><svg viewBox="0 0 24 24"></svg>`);
    const page = await browser.newPage();
    await page.goto(`${origin}/index.html`);
    for (const [name, body] of Object.entries(BODIES)) {
      await page.locator("svg").evaluate((svg, markup) => (svg.innerHTML = markup), body);
      await page.locator("i").evaluate((element, suffix) => element.setAttribute("class", `icon-${suffix}`), name.replaceAll(" ", "-"));
      await page.evaluate(() => document.fonts.load('9px "An \\"odd\\" name"', "\ue000"));
      const glyph = await photograph(page.locator("i"));
      assert.ok(ink(glyph) > 5000, `${name} is blank`);
      assert.equal(changedPixels(glyph, await photograph(page.locator("svg"))), 0, name);
    }
  });
}

test("the sheet shows each glyph beside its file, and names as text", async () => {
  bezfit("icons", join(folder, "icons"), "-o", join(folder, "a.ttf"), "--html", join(folder, "sheet.html"));
  const page = await browser.newPage();
  await page.goto(`${origin}/sheet.html`, { waitUntil: "networkidle" });
  assert.deepEqual(await page.locator("figcaption").allTextContents(), [`${ODD_NAME}U+E000`, "ringU+E001"]);
  assert.equal(await page.locator("img").count(), 2);
  await page.addStyleTag({ content: "span { color: #000 }" });
  assert.equal(changedPixels(await photograph(page.locator("img").last()), await photograph(page.locator("span").last())), 0);
});
