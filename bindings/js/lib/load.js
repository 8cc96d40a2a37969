// Loads the WebAssembly module once, from beside the package's code.
import instantiate from "../wasm/bezfit.js";

/** @type {Promise<unknown> | undefined} */
let loading;

/** @returns {Promise<BufferSource>} */
async function read() {
  // Bundlers know this form, and copy the file.
  const url = new URL("../wasm/bezfit_bg.wasm", import.meta.url);
  // An import of Node's module would trouble a bundler for browsers.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  if (files && url.protocol === "file:") return files.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

/** @returns {Promise<void>} */
export async function load() {
  loading ??= read().then((bytes) => instantiate({ module_or_path: bytes }));
  try {
    await loading;
  } catch (error) {
    // The network may be back for the next call.
    loading = undefined;
    throw error;
  }
}
