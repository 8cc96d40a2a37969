// The command that the npm packages install.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { CASES, GEAR, run } from "./support.js";

const COMMAND = "node_modules/.bin/bezfit";

test("npx writes what the binary does", () => {
  for (const { line } of CASES) {
    assert.deepEqual(run(["--no", "bezfit", ...line], { program: "npx" }), { ...run(line), status: 0 });
  }
});

test("streams and exit codes are the binary's", () => {
  for (const [status, line, input] of [
    [0, ["simplify", "-"], GEAR],
    [1, ["simplify", "samples/icons", "-o", "nowhere", "--check"]],
    [2, ["simplify", "missing.svg"]],
  ]) {
    assert.deepEqual(run(line, { program: COMMAND, input }), { ...run(line, { input }), status });
  }
});

test("a signal ends the native command too", async () => {
  const child = spawn(COMMAND, ["simplify", "-"]);
  // This is more than a pipe holds, so the command is reading by the time it is written.
  await new Promise((resolve) => child.stdin.write(Buffer.alloc(2 ** 21, " "), resolve));
  child.kill("SIGTERM");
  // The streams close only once both processes are gone.
  assert.deepEqual(await once(child, "close"), [null, "SIGTERM"]);
});

test("without the platform's package it says what is missing", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "bezfit-"));
  context.after(() => rmSync(folder, { recursive: true }));
  cpSync("node_modules/bezfit", folder, { recursive: true });
  const { status, stderr } = run([join(folder, "bin/bezfit.js")], { program: process.execPath });
  assert.equal(status, 2);
  assert.match(stderr, /^error: the command is in the package bezfit-\w+-\w+, which is not installed/);
});
