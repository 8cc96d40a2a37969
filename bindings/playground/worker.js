// Runs bezfit off the page's thread.
import { call } from "../js/lib/call.js";
import instantiate from "../js/wasm/bezfit.js";

/** @import {Answer, Preview, Request} from "./types.js" */

/** @param {Request} request @returns {Promise<Answer>} */
async function answer({ module, name, bytes, command, options }) {
  try {
    await instantiate({ module_or_path: module });
    return /** @type {Preview} */ (call(command, [[name, bytes]], options, true));
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

self.onmessage = async (/** @type {MessageEvent<Request>} */ event) => self.postMessage(await answer(event.data));
