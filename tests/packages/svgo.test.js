// The plugin, in svgo's API and in its command.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import bezfit from "bezfit/svgo";
import { optimize } from "svgo";
import { GEAR, run, written } from "./support.js";

const SVG = String(GEAR);
const rewritten = (svg) => optimize(String(svg), { plugins: [] }).data;

test("alone it gives the binary's drawing", () => {
  const strokes = readFileSync("strokes.svg", "utf8");
  assert.equal(optimize(SVG, { plugins: [bezfit({ tolerance: 1 })] }).data, rewritten(written("simplify", "samples/icons/gear.svg", "-t", "1")));
  assert.equal(optimize(strokes, { plugins: [bezfit({ join: true })] }).data, rewritten(written("simplify", "strokes.svg", "--join")));
});

test("svgo's command runs it from a configuration", () => {
  writeFileSync("svgo.config.js", 'import bezfit from "bezfit/svgo";\nexport default { plugins: [bezfit({ tolerance: 1 }), "preset-default"] };');
  const { status, stderr } = run(["samples/icons/gear.svg", "-o", "gear.min.svg"], { program: "node_modules/.bin/svgo" });
  assert.equal(status, 0, stderr);
  const fitted = String(written("simplify", "samples/icons/gear.svg", "-t", "1"));
  assert.equal(readFileSync("gear.min.svg", "utf8"), optimize(fitted).data);
  assert.ok(optimize(fitted).data.length < optimize(SVG).data.length / 4);
});

test("several passes spend the tolerance once", () => {
  const reports = [];
  let passes = 0;
  const counter = { name: "counter", fn: () => void passes++ };
  optimize(SVG, { multipass: true, plugins: [bezfit({ tolerance: 1, onReport: (report) => reports.push(report) }), counter, "preset-default"] });
  assert.ok(passes > 1);
  assert.deepEqual(reports.map((report) => report.tolerance), [1]);
});

test("text, entities and a stale declaration come through", () => {
  const svg = `<?xml version="1.0" encoding="UTF-16"?><!DOCTYPE svg [<!ENTITY ink "navy">]><svg viewBox="0 0 99 99">
    <style><![CDATA[g > a { fill: red }]]></style><text xml:space="preserve"> é &lt;b&gt; </text><path fill="&ink;" d="M0 0H20H40H60V50H0z"/></svg>`;
  const withoutData = (markup) => markup.replace(/ d="[^"]*"/, "");
  const { data } = optimize(svg, { plugins: [bezfit()] });
  assert.equal(withoutData(data), withoutData(rewritten(svg)));
  assert.doesNotMatch(data, /H20/);
});

test("a comment that ends in a hyphen comes through", () => {
  const { data } = optimize('<svg viewBox="0 0 9 9"><!-- - layer - --><path d="M1 1H9V9z"/></svg>', { plugins: [bezfit()] });
  assert.match(data, /- layer -.*<path/);
});

test("warnings and errors name the file", (context) => {
  const warn = context.mock.method(console, "warn", () => {});
  optimize(SVG, { path: "a.svg", plugins: [bezfit({ skip: "#none" })] });
  assert.match(warn.mock.calls[0].arguments[0], /^bezfit: a\.svg: nothing matches/);
  assert.throws(() => optimize(SVG, { path: "a.svg", plugins: [bezfit({ skip: "#none", strict: true })] }), /a\.svg: .*nothing matches/);
});
