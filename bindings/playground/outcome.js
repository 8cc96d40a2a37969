// The figures and messages of a job. Whatever comes from a file goes in as text.
import { byId, short } from "../../src/jobs/page/viewer.js";
import { apply } from "./controls.js";

/** @import {Report} from "../js/lib/types.js" */
/** @import {Settings} from "./types.js" */

/** @param {number} count @returns {string} */
const counted = (count) => count.toLocaleString("en");

/** @param {string} tag @param {(string | Node)[]} content @returns {HTMLElement} */
function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/** @param {number} before @param {number} after @param {string} unit @returns {HTMLElement} */
function change(before, after, unit) {
  const percent = before ? Math.round(100 * (after / before - 1)) : 0;
  const share = percent ? ` (${percent < 0 ? "−" : "+"}${Math.abs(percent)}%)` : "";
  return element("span", `${counted(before)} → `, element("strong", counted(after)), ` ${unit}${share} `);
}

/** @param {Report} report @returns {HTMLElement} */
function bound(report) {
  const figure = element("span", "proved within ", element("strong", short(report.bound)), ` (tolerance ${short(report.tolerance)})`);
  figure.classList.toggle("over", report.bound > report.tolerance);
  return figure;
}

/** @param {string} text @param {string} label @param {Parameters<typeof apply>[0]} setting @returns {HTMLElement} */
function hint(text, label, setting) {
  const button = element("button", label);
  button.onclick = () => apply(setting);
  return element("li", text, button);
}

/** @param {Report} report @returns {HTMLElement[]} */
function messages(report) {
  const items = report.warnings.map((warning) => element("li", `Warning: ${warning}`));
  for (const item of items) item.className = "warning";
  if (report.suggests_join) {
    items.push(hint("Many strokes meet end to end.", "Join them", { join: true }));
  } else if (report.suggested_tolerance !== null) {
    const tolerance = String(report.suggested_tolerance);
    items.push(hint("The tolerance is below the noise of the outlines, so many segments follow it.", `Try ${tolerance}`, { tolerance }));
  }
  if (report.joined) items.push(element("li", `Strokes joined: ${counted(report.joined.strokes)}, into ${counted(report.joined.paths)}.`));
  for (const cause of new Set(report.skipped.map((path) => path.message))) {
    const [first, ...others] = report.skipped.filter((path) => path.message === cause);
    const rest = others.length ? `, and ${counted(others.length)} more like it` : "";
    items.push(element("li", `Left alone: ${first.name} (${cause})${rest}.`));
  }
  return [...items, ...report.notes.map((note) => element("li", `Note: ${note}`))];
}

/** A word as a POSIX shell takes it. @param {string} word @returns {string} */
const quoted = (word) => (/^[\w.%/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** @param {string} input @param {string} output @param {Settings} settings @returns {string} */
export function commandLine(input, output, { command, options }) {
  /** @param {string} name @returns {string} */
  const path = (name) => (name.startsWith("-") ? `./${name}` : name);
  const words = ["bezfit", command, path(input)];
  if (options.tolerance) words.push("-t", options.tolerance);
  if (options.simplify) words.push("--simplify");
  if (options.noArcs) words.push("--no-arcs");
  if (options.join) words.push("--join");
  if (options.noBackground) words.push("--no-background");
  if (options.cutout) words.push("--cutout");
  if (options.level) words.push("--level");
  return [...words, "-o", path(output)].map(quoted).join(" ");
}

/** @param {string} name @returns {void} */
export function showWorking(name) {
  document.body.dataset.state = "working";
  // Its height stays, or the page would jump under the slider.
  byId("status").style.minHeight = `${byId("status").offsetHeight}px`;
  byId("status").textContent = `Working on ${name}…`;
}

/** @param {string} state @param {(string | Node)[]} status @param {Node[]} items @param {string} command @returns {void} */
function showEnd(state, status, items, command) {
  document.body.dataset.state = state;
  byId("status").style.minHeight = "";
  byId("status").replaceChildren(...status);
  byId("messages").replaceChildren(...items);
  byId("command").textContent = command;
}

/** @param {string} name @param {string} cause @returns {void} */
export function showFailure(name, cause) {
  showEnd("failed", [`${name}: ${cause}`], [], "");
}

/** @param {Report} report @param {string} command @returns {void} */
export function showReport(report, command) {
  // An image has no segments of its own.
  const segments = "palette" in report ? element("span", element("strong", counted(report.after)), " segments ") : change(report.before, report.after, report.unit);
  const figures = [segments, change(report.bytes_before, report.bytes_after, "bytes"), bound(report)];
  showEnd("done", figures, messages(report), command);
}
