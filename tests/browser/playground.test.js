// The playground, used as a person would use it.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { DIST, HERE, SAMPLES, activeDrawing, bezfit, colourInTheMiddle, setUp } from "./support.js";

const { folder, origin, requests, browser } = await setUp();
const PAGE = join(DIST, "playground.html");
const GEAR = join(SAMPLES, "icons/gear.svg");

const settled = (page, state = "done") => page.waitForSelector(`body[data-state=${state}]`, { timeout: 90_000 });

/** Opens the page from the disk, or from `url`. It closes with the test, which fails if a script threw. */
async function open(context, { url = pathToFileURL(PAGE).href, width = 1280 } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  context.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(url);
  await settled(page);
  return page;
}

/** Drops a file, and waits until the page has taken it up. */
async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dataset.state = "";
    return transfer;
  }, [name, [...Buffer.from(content)]]);
  await page.dispatchEvent("#top", "drop", { dataTransfer });
  await page.waitForFunction(() => document.body.dataset.state);
}

async function downloaded(page, press = () => page.click("#download")) {
  await settled(page);
  const [download] = await Promise.all([page.waitForEvent("download"), press()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("it opens from a disk with a sample, done in a worker", async (context) => {
  const page = await open(context);
  const [{ before, after, bytes_after }] = JSON.parse(bezfit("simplify", GEAR, "-t", "auto", "--dry-run", "--json")).files;
  assert.match(await page.textContent("#status"), new RegExp(`^${before} → ${after} segments .* → ${bytes_after} bytes .* proved within [\\d.]+`));
  assert.equal(page.workers().length, 1);
  assert.deepEqual(await downloaded(page), { name: "gear.bezfit.svg", bytes: bezfit("simplify", GEAR, "-t", "auto") });
});

test("a dropped image is traced, as the command that is shown traces it", async (context) => {
  const page = await open(context);
  const badge = join(SAMPLES, "badge.png");
  await drop(page, "badge.png", readFileSync(badge));
  assert.deepEqual(await downloaded(page), { name: "badge.bezfit.svg", bytes: bezfit("trace", badge) });
  await page.uncheck("#background");
  assert.deepEqual((await downloaded(page)).bytes, bezfit("trace", badge, "--no-background"));
  assert.equal(await page.textContent("#command"), "bezfit trace badge.png -t auto --no-background -o badge.bezfit.svg");
});

test("keys alone move the tolerance and download, and the zoom stays", async (context) => {
  const page = await open(context);
  const tabTo = async (id) => {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
      assert.ok(presses < 40, `Tab does not reach ${id}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("overlay");
  await page.keyboard.press("+");
  const zoomed = await page.getAttribute("#overlay", "viewBox");
  const figures = await page.textContent("#figures");
  await tabTo("slider");
  for (let presses = 0; presses < 12; presses++) await page.keyboard.press("ArrowLeft");
  await settled(page);
  assert.notEqual(await page.textContent("#figures"), figures);
  assert.equal(await page.getAttribute("#overlay", "viewBox"), zoomed);
  await tabTo("download");
  const { bytes } = await downloaded(page, () => page.keyboard.press("Enter"));
  assert.deepEqual(bytes, bezfit("simplify", GEAR, "-t", await page.inputValue("#tolerance")));
});

test("a font is converted, and the command shown writes the same file", async (context) => {
  const page = await open(context);
  const font = join(SAMPLES, "Pebble.otf");
  await page.setInputFiles("#file", font);
  await page.waitForSelector("#command:has-text('Pebble')");
  await page.selectOption("#format", "woff2");
  await page.fill("#tolerance", "0.3");
  const { name, bytes } = await downloaded(page);
  assert.equal(await page.textContent("#command"), `bezfit convert Pebble.otf -t 0.3 -o ${name}`);
  bezfit("convert", font, "-t", "0.3", "-o", join(folder, name));
  assert.deepEqual(bytes, readFileSync(join(folder, name)));
  assert.ok((await page.locator("#rows .row").count()) > 5);
});

test("strokes are joined on request", async (context) => {
  const page = await open(context);
  const strokes = join(HERE, "../packages/strokes.svg");
  await drop(page, "strokes.svg", readFileSync(strokes));
  await page.check("#join");
  assert.deepEqual((await downloaded(page)).bytes, bezfit("simplify", strokes, "-t", "auto", "--join"));
});

test("pasted markup is opened, and a hint can be taken", async (context) => {
  const page = await open(context);
  const key = join(SAMPLES, "icons/key.svg");
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, readFileSync(key, "utf8"));
  await page.waitForSelector("#command:has-text('pasted')");
  await page.fill("#tolerance", "0.03");
  await page.click("#messages button");
  const [{ suggested_tolerance }] = JSON.parse(bezfit("simplify", key, "-t", "0.03", "--dry-run", "--json")).files;
  assert.deepEqual((await downloaded(page)).bytes, bezfit("simplify", key, "-t", String(suggested_tolerance)));
});

test("warnings and errors are shown, and the page goes on", async (context) => {
  const page = await open(context);
  await drop(page, "torn.svg", '<svg viewBox="0 0 9 9"><path d="M0 0H5V5L"/></svg>');
  await settled(page);
  assert.match(await page.textContent("#messages .warning"), /^Warning: .*error/);
  await drop(page, "words.svg", "plain words");
  await settled(page, "failed");
  assert.match(await page.textContent("#status"), /^words\.svg: .*not an SVG file or a font/);
  assert.ok(await page.isDisabled("#download"));
  await page.selectOption("#sample", "key.svg");
  await page.fill("#tolerance", "-1");
  await settled(page, "failed");
  await page.click("#auto");
  assert.equal((await downloaded(page)).name, "key.bezfit.svg");
});

test("a long job gives way to the next", async (context) => {
  const page = await open(context);
  const [first] = page.workers();
  const [path] = String(readFileSync(GEAR)).match(/<path.*?\/>/);
  const copies = Array.from({ length: 200 }, (_, index) => `<g transform="translate(${600 * index}) rotate(${index})">${path}</g>`);
  await page.setInputFiles("#file", { name: "long.svg", mimeType: "image/svg+xml", buffer: Buffer.from(`<svg viewBox="0 0 512 512">${copies}</svg>`) });
  await page.waitForSelector("#status:has-text('Working on long.svg')");
  await page.selectOption("#sample", "key.svg");
  assert.equal((await downloaded(page)).name, "key.bezfit.svg");
  assert.notEqual(page.workers().at(-1), first);
});

test("a dropped file runs no script and sends nothing", async (context) => {
  copyFileSync(PAGE, join(folder, "index.html"));
  requests.length = 0;
  const page = await open(context, { url: `${origin}/index.html` });
  const name = "<img src=x onerror=console.log('ran')>.svg";
  await drop(page, name, activeDrawing(origin));
  await settled(page);
  await page.click("#painted");
  assert.deepEqual(await colourInTheMiddle(page), [255, 0, 0]);
  assert.equal(await page.textContent("#title"), name);
  assert.ok(!(await page.consoleMessages()).some((message) => message.text() === "ran"));
  // The page's policy holds its own code too.
  for (const place of [page, ...page.workers()]) {
    await assert.rejects(place.evaluate((url) => fetch(url).then(() => {}), `${origin}/index.html`), /Failed to fetch/);
  }
  assert.deepEqual(requests, ["/index.html"]);
});

test("a narrow screen scrolls only downwards", async (context) => {
  const page = await open(context, { width: 320 });
  await drop(page, `${"long".repeat(30)}.svg`, readFileSync(GEAR));
  await settled(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  assert.ok((await page.locator("#painted").boundingBox()).height > 200);
});
