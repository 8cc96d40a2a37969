// What the JavaScript tests share: the samples, the cases and the binary.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

export const sample = (name) => readFileSync(`samples/${name}`);
export const GEAR = sample("icons/gear.svg");
export const PEBBLE = sample("Pebble.otf");
export const camel = (name) => name.replace(/[-_](\w)/g, (_, letter) => letter.toUpperCase());

/** Each has a command line, and the same as a call. */
export const CASES = JSON.parse(readFileSync("cases.json")).map(([command, name, flags, options]) => ({
  line: [command, `samples/${name}`, ...flags.split(" ").filter(Boolean), "-o", "-"],
  command,
  data: sample(name),
  options: Object.fromEntries(Object.entries(options).map(([key, value]) => [camel(key), value])),
}));

export function run(line, { program = process.env.BEZFIT, input } = {}) {
  const { status, stdout, stderr } = spawnSync(program, line, { input });
  return { status, stdout, stderr: String(stderr) };
}

/** What the binary writes to stdout. */
export function written(...line) {
  const { status, stdout, stderr } = run(line);
  assert.equal(status, 0, stderr);
  return stdout;
}
