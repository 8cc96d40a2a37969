// One call of the WebAssembly module, which has to be loaded. It parses options as the command line does.
import { Call, __wbg_reset_state as restart } from "../wasm/bezfit.js";
import { BezfitError } from "./error.js";

/** @import {Data, Output} from "./types.js" */

/** @param {string} name @param {Data} content @returns {Uint8Array} */
function bytesOf(name, content) {
  if (typeof content === "string") return new TextEncoder().encode(content);
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  throw new TypeError(`${name} must be a file's content, as a Uint8Array, an ArrayBuffer or a string`);
}

/** JSON would write NaN as null, which means the default. @param {string} _ @param {unknown} value @returns {unknown} */
function keepNonFinite(_, value) {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/**
 * Runs a command on some named files. A preview has what the playground shows too.
 * @param {string} command @param {[string, Data][]} files @param {object} options @param {boolean} [isPreview]
 * @returns {Output}
 */
export function call(command, files, options, isPreview = false) {
  const inputs = files.map(([name, content]) => ({ name: String(name), bytes: bytesOf(name, content) }));
  const keywords = JSON.stringify(options, keepNonFinite) ?? "null";
  let reply;
  let data;
  try {
    const job = new Call();
    for (const { name, bytes } of inputs) job.add(name, bytes);
    reply = job.run(command, keywords, isPreview);
    data = job.finish();
  } catch (cause) {
    // A trap leaves the module's memory in no state for the next call.
    restart();
    throw new BezfitError("it ran out of memory or stack in WebAssembly, or met a bug in bezfit; try the command", [], { cause });
  }
  const fields = JSON.parse(reply);
  if (data) return { data, ...fields };
  throw fields.misuse ? new TypeError(fields.message) : new BezfitError(fields.message, fields.warnings);
}
