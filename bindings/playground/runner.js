// Hands jobs to a worker. Only the newest job matters, so each one ends the job before it.
import { WORKER_URL, compile } from "./assets.js";

/** @import {Answer, Settings, Source} from "./types.js" */

/** A job waits this many milliseconds, so that a slider in motion does not start a worker at each step. */
const PAUSE = 120;

const compiled = compile();
/** @type {Worker | undefined} */
let idle;
/** @type {AbortController | undefined} */
let current;

/** Ends the job that is running, whose answer then never comes. @returns {void} */
export function cancel() {
  current?.abort();
}

/** @param {Source} source @param {Settings} settings @param {(answer: Answer) => void} deliver @returns {Promise<void>} */
export async function run(source, settings, deliver) {
  cancel();
  current = new AbortController();
  const { signal } = current;
  let module;
  try {
    [module] = await Promise.all([compiled, new Promise((resolve) => setTimeout(resolve, PAUSE))]);
  } catch (error) {
    return deliver({ error: `this browser cannot run bezfit: ${error}` });
  }
  if (signal.aborted) return;

  const worker = idle ?? new Worker(WORKER_URL);
  idle = undefined;
  signal.onabort = () => worker.terminate();
  worker.onerror = (event) => signal.aborted || deliver({ error: `the worker stopped: ${event.message}` });
  worker.onmessage = (/** @type {MessageEvent<Answer>} */ event) => {
    if (signal.aborted) return;
    signal.onabort = null;
    idle = worker;
    deliver(event.data);
  };
  worker.postMessage({ module, ...source, ...settings });
}
