// The npm package works in a browser as it is, with no bundler.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DIST, SAMPLES, bezfit, setUp } from "./support.js";

const { folder, origin, browser } = await setUp();

test("both main jobs give the binary's bytes in Chromium", async () => {
  const tarball = readdirSync(DIST).find((name) => /^bezfit-\d.*\.tgz$/.test(name));
  execFileSync("tar", ["-xf", join(DIST, tarball), "-C", folder]);
  cpSync(SAMPLES, folder, { recursive: true });
  writeFileSync(join(folder, "index.html"), "<!DOCTYPE html>");
  const page = await browser.newPage();
  await page.goto(`${origin}/index.html`);
  for (const [command, sample] of [["simplify", "icons/leaf.svg"], ["convert", "Pebble.otf"]]) {
    const bytes = await page.evaluate(async ([command, sample]) => {
      const library = await import("/package/lib/index.js");
      const { data } = await library[command](await (await fetch(sample)).arrayBuffer(), { tolerance: 1 });
      return [...data];
    }, [command, sample]);
    assert.deepEqual(Buffer.from(bytes), bezfit(command, join(SAMPLES, sample), "-t", "1", "-o", "-"));
  }
});
