// The list of files, shapes and glyphs: its order, its filter and its rows.
import { byId, codeOf, counted, element, inputById, short } from "./text.js";

/** @import {Comparison, Row} from "./data.js" */
/** @typedef {"name" | "before" | "after" | "distance"} Key */

/** In pixels, as viewer.css has it. */
const ROW_HEIGHT = 42;
/** What has failed or has no bound ranks as just over its tolerance. */
const UNKNOWN_SHARE = 1.000001;
const NAMES = new Intl.Collator(undefined, { numeric: true });

const list = byId("list");
/** @type {Comparison} */
let listed = { title: "", files: [], rows: [] };
/** @type {{key: Key, sign: number}} */
let order = { key: "distance", sign: -1 };
/** @type {Row[]} */
let shown = [];
/** @type {Row | undefined} */
let selected;
/** @type {(row: Row) => void} */
let onSelect = () => {};

/** @param {Row} row @returns {boolean} */
export const isOver = ({ drawn }) => !drawn || (drawn.tolerance !== null && drawn.share > 1);

/** @param {Row} row @returns {number} */
const badness = ({ drawn }) => (!drawn || drawn.unbounded ? Math.max(drawn?.share ?? 0, UNKNOWN_SHARE) : drawn.share);

/** A combining mark gets a dotted circle to sit on. @param {string} character @returns {string} */
const alone = (character) => (/\p{M}/u.test(character) ? `\u25CC${character}` : character);

/** A row's name, with a glyph's character and font. @param {Row} row @returns {string} */
export function titleOf({ name, characters, within }) {
  const [character] = characters ?? "";
  const typed = character === undefined ? "" : ` (${character === name ? "" : `${alone(character)} `}${codeOf(character)})`;
  return name + typed + (within ? ` in ${within}` : "");
}

/** How well a row answers the filter: 0 if it is the very thing, up to 3, or -1 if not at all. @param {Row} row @param {string} wanted @returns {number} */
function answer(row, wanted) {
  const code = /^(?:u\+|0x)([\da-f]{1,6})$/i.exec(wanted);
  const isWanted = (/** @type {string} */ character) => character === wanted.normalize() || (code && character.codePointAt(0) === parseInt(code[1], 16));
  if ([...(row.characters ?? "")].some(isWanted)) return 0;
  if (row.name === wanted) return 1;
  const name = row.name.toLowerCase();
  if (name.startsWith(wanted.toLowerCase())) return 2;
  return `${name} ${row.within?.toLowerCase() ?? ""}`.includes(wanted.toLowerCase()) ? 3 : -1;
}

/** @param {Row} a @param {Row} b @returns {number} */
function ascending(a, b) {
  const { key } = order;
  if (key === "name") return NAMES.compare(a.name, b.name);
  if (key === "distance") return badness(a) - badness(b);
  return (a.drawn?.[key].count ?? 0) - (b.drawn?.[key].count ?? 0);
}

/** @returns {void} */
function arrange() {
  const wanted = inputById("filter").value.trim();
  const answers = listed.rows.map((row) => ({ row, rank: wanted ? answer(row, wanted) : 0 })).filter(({ rank }) => rank >= 0);
  shown = answers.sort((a, b) => a.rank - b.rank || order.sign * ascending(a.row, b.row)).map(({ row }) => row);
  for (const button of byId("headings").querySelectorAll("button")) {
    button.dataset.order = button.dataset.key === order.key ? (order.sign > 0 ? "up" : "down") : "";
  }
  byId("none").hidden = shown.length > 0;
  list.scrollTop = 0;
  showRows();
}

/** @param {Row} row @returns {string[]} What stands under a row's name: a remark, both counts and the distance. */
function cells({ drawn, file, isWhole }) {
  if (!drawn) return ["failed", "", "", ""];
  const warnings = isWhole ? listed.files[file].warnings.length : 0;
  const remark = warnings ? `${warnings} warning${warnings > 1 ? "s" : ""}` : "";
  const measured = drawn.tolerance === null ? short(drawn.distance ?? 0) : `${counted(Math.ceil(100 * drawn.share))}%`;
  return [remark, counted(drawn.before.count), counted(drawn.after.count), drawn.unbounded ? "no bound" : measured];
}

/** Only the rows in sight exist, so the list stays quick at any length. @returns {void} */
function showRows() {
  const first = Math.floor(list.scrollTop / ROW_HEIGHT);
  const rows = shown.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1);
  byId("rows").style.height = `${shown.length * ROW_HEIGHT}px`;
  byId("rows").replaceChildren(...rows.map((row, index) => {
    const name = element("span", "name", element("bdi", "", titleOf(row)));
    const line = element("div", "row", name, ...cells(row).map((text) => element("span", "", text)));
    line.classList.toggle("over", isOver(row));
    line.classList.toggle("whole", row.isWhole === true);
    line.style.top = `${(first + index) * ROW_HEIGHT}px`;
    line.title = titleOf(row);
    line.id = `row-${first + index}`;
    line.setAttribute("role", "option");
    line.setAttribute("aria-selected", String(row === selected));
    line.onclick = () => select(row);
    return line;
  }));
  list.setAttribute("aria-activedescendant", list.querySelector("[aria-selected=true]")?.id ?? "");
}

/** @param {Row | undefined} row @returns {void} */
function select(row) {
  if (!row) return;
  selected = row;
  showRows();
  onSelect(row);
}

/**
 * Lists a comparison, and selects its first row. With `keepsPlace`, the filter, the scroll and the row stay if they can.
 * @param {Comparison} comparison @param {boolean} keepsPlace @param {(row: Row) => void} handler @returns {boolean} Whether the row stayed.
 */
export function listRows(comparison, keepsPlace, handler) {
  const kept = keepsPlace ? comparison.rows.find((row) => row.name === selected?.name) : undefined;
  const scrolled = list.scrollTop;
  listed = comparison;
  onSelect = handler;
  if (!keepsPlace) inputById("filter").value = "";
  const hasTolerance = comparison.rows.some(({ drawn }) => drawn && drawn.tolerance !== null);
  byId("by-distance").textContent = hasTolerance ? "Of tolerance" : "Distance";
  arrange();
  if (kept) list.scrollTop = scrolled;
  select(kept ?? shown[0] ?? comparison.rows[0]);
  return kept !== undefined;
}

for (const button of byId("headings").querySelectorAll("button")) {
  button.onclick = () => {
    const key = /** @type {Key} */ (button.dataset.key);
    order = { key, sign: key === order.key ? -order.sign : key === "name" ? 1 : -1 };
    arrange();
  };
}

list.onkeydown = (/** @type {KeyboardEvent} */ event) => {
  const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
  if (!step) return;
  event.preventDefault();
  const index = (selected ? shown.indexOf(selected) : -1) + step;
  list.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(list.scrollTop, (index + 1) * ROW_HEIGHT - list.clientHeight));
  select(shown[index]);
};
list.onscroll = showRows;
window.addEventListener("resize", showRows);
byId("filter").oninput = () => {
  arrange();
  if (inputById("filter").value.trim() && shown[0] !== selected) select(shown[0]);
};
