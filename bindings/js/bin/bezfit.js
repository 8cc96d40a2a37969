#!/usr/bin/env node
// Runs the native command, which is in a package of its own for each platform.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";

/** The command's exit code for a failure. */
const FAILED = 2;
const PACKAGE = `bezfit-${process.platform}-${process.arch}`;

/** @param {string} message @param {string} hint @returns {never} */
function fail(message, hint) {
  console.error(`error: ${message}\nhint: ${hint}`);
  process.exit(FAILED);
}

/** @returns {string} */
function program() {
  try {
    return createRequire(import.meta.url).resolve(`${PACKAGE}/bezfit${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    return fail(`the command is in the package ${PACKAGE}, which is not installed`, "install its tarball too; `cargo xtask dist` builds both");
  }
}

const child = spawn(program(), process.argv.slice(2), { stdio: "inherit" });
for (const signal of /** @type {const} */ (["SIGHUP", "SIGINT", "SIGTERM"])) {
  process.on(signal, () => child.kill(signal));
}
child.on("error", (error) => fail(`cannot run the command: ${error.message}`, `build ${PACKAGE} on this system with \`cargo xtask dist\``));
child.on("exit", (code, signal) => {
  process.exitCode = code ?? FAILED;
  if (signal) {
    // Ending by the same signal lets a shell's loop stop too.
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
});
