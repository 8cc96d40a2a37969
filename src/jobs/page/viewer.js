// The viewer of outlines before and after. It drives the elements of viewer.html.

/** @typedef {{segments: number, path: string}} Side */
/** @typedef {{name: string, file: number, frame: number[], before: Side, after: Side, distance: number, tolerance: ?number, spot: ?number[]}} Row */
/** @typedef {{markup: string, width: number, height: number, toUnits: number[]}} Picture */
/** @typedef {{title: string, images: (Picture | null)[][], rows: Row[]}} Comparison */
/** @typedef {"name" | "before" | "after" | "distance"} Key */

const ROW_HEIGHT = 26;
const WHOLE = 1150;
/** A value that is over its nearest short decimal by less than this share is so only by being binary. */
const BINARY_ERROR = 1e-12;
/** An arrow key moves the view by this share of its side. */
const KEY_STEP = 0.1;

/** @param {string} id @returns {HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Comparison} */
let data = { title: "", images: [], rows: [] };
const panes = ["before", "after", "overlay", "painted"].map(byId);
const list = byId("list");
/** @type {{key: Key, sign: number}} */
let order = { key: "distance", sign: -1 };
let shown = data.rows;
/** @type {Row | undefined} */
let selected;
let view = { x: 0, y: 0, size: WHOLE };

/** A distance to four digits. It is rounded up, so a bound stays one. @param {?number} value @returns {string} */
export function short(value) {
  if (value === null) return "unbounded";
  const [digits, exponent] = value.toExponential(3).split("e");
  const isBelow = Number(value.toExponential(3)) < value * (1 - BINARY_ERROR);
  return String(Number(`${Number(digits.replace(".", "")) + Number(isBelow)}e${Number(exponent) - 3}`));
}

/** @param {Row} row @returns {boolean} */
const isOver = (row) => row.tolerance !== null && row.distance > row.tolerance;

/** @param {string} tag @param {Record<string, string>} attributes @returns {Element} */
function drawn(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/**
 * An outline with its handles and nodes. A node is a line of no length, so it keeps its size at any zoom.
 * @param {Row} row @param {"before" | "after"} side @returns {Element}
 */
function layer(row, side) {
  const paths = { outline: row[side].path, handles: "", controls: "", knots: "" };
  let at = "";
  for (const command of row[side].path.match(/[MLQC][^A-Z]*/g) ?? []) {
    const points = [...(command.slice(1).match(/\S+ \S+/g) ?? [])];
    const end = points.pop() ?? "";
    if (points.length) paths.handles += `M${at}L${points[0]}M${points[points.length - 1]}L${end}`;
    for (const point of points) paths.controls += `M${point}h0`;
    paths.knots += `M${end}h0`;
    at = end;
  }
  const group = drawn("g", { class: side });
  group.append(...Object.entries(paths).map(([name, d]) => drawn("path", { class: name, d })));
  return group;
}

/**
 * What one side paints. A user's drawing is only ever the source of an image, so it cannot run or fetch anything.
 * Glyphs and bare curves have no picture, and are filled where they are closed.
 * @param {Row} row @param {"before" | "after"} side @returns {Element}
 */
function painting(row, side) {
  const picture = data.images[row.file][side === "before" ? 0 : 1];
  if (!picture) {
    const d = row[side].path;
    return drawn("path", { class: `paint ${side}${d.includes("Z") ? "" : " line"}`, d });
  }
  return drawn("image", {
    class: `paint ${side}`,
    href: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(picture.markup)}`,
    width: String(picture.width),
    height: String(picture.height),
    transform: `matrix(${row.frame.join(" ")}) matrix(${picture.toUnits.join(" ")})`,
  });
}

/** Shows the other side in the painted pane. @returns {void} */
function flip() {
  const side = byId("painted").dataset.side === "after" ? "before" : "after";
  byId("painted").dataset.side = side;
  byId("painted-side").textContent = side;
  byId("painted-side").className = side;
}

/** @param {number} x @param {number} y @param {number} size @returns {void} */
function look(x, y, size) {
  view = { x, y, size: Math.min(Math.max(size, 2), 8 * WHOLE) };
  for (const pane of panes) pane.setAttribute("viewBox", `${x - view.size / 2} ${y - view.size / 2} ${view.size} ${view.size}`);
}

/** @param {Row | undefined} row @returns {void} */
function select(row) {
  if (!row) return;
  selected = row;
  byId("name").textContent = row.name;
  const tolerance = row.tolerance === null ? "" : ` (tolerance ${short(row.tolerance)})`;
  byId("figures").textContent = `${row.before.segments} → ${row.after.segments} segments, within ${short(row.distance)}${tolerance}`;
  byId("figures").className = isOver(row) ? "over" : "";
  const spot = row.spot ? [drawn("path", { class: "spot", d: `M${row.spot.join(" ")}h0` })] : [];
  const [before, after] = [painting(row, "before"), painting(row, "after")];
  panes[0].replaceChildren(before.cloneNode(), layer(row, "before"));
  panes[1].replaceChildren(after.cloneNode(), layer(row, "after"));
  panes[2].replaceChildren(...spot, layer(row, "before"), layer(row, "after"));
  panes[3].replaceChildren(before, after);
  look(0, 0, WHOLE);
  showRows();
}

/** Only the rows in sight exist, so the list stays quick at any length. @returns {void} */
function showRows() {
  const first = Math.floor(list.scrollTop / ROW_HEIGHT);
  const inSight = shown.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1);
  byId("rows").style.height = `${shown.length * ROW_HEIGHT}px`;
  byId("rows").replaceChildren(...inSight.map((row, index) => {
    const element = document.createElement("div");
    element.className = isOver(row) ? "row over" : "row";
    element.style.top = `${(first + index) * ROW_HEIGHT}px`;
    element.title = row.name;
    element.id = `row-${first + index}`;
    element.setAttribute("role", "option");
    element.setAttribute("aria-selected", String(row === selected));
    element.onclick = () => select(row);
    for (const text of [row.name, row.before.segments, row.after.segments, short(row.distance)]) {
      element.appendChild(document.createElement("span")).textContent = String(text);
    }
    return element;
  }));
  list.setAttribute("aria-activedescendant", list.querySelector("[aria-selected=true]")?.id ?? "");
}

/** @returns {void} */
function arrange() {
  const wanted = /** @type {HTMLInputElement} */ (byId("filter")).value.toLowerCase();
  const { key, sign } = order;
  const names = new Intl.Collator(undefined, { numeric: true });
  /** @type {(a: Row, b: Row) => number} */
  const compare = (a, b) =>
    key === "name" ? names.compare(a.name, b.name) : key === "distance" ? a.distance - b.distance : a[key].segments - b[key].segments;
  shown = data.rows.filter((row) => row.name.toLowerCase().includes(wanted)).sort((a, b) => sign * compare(a, b));
  for (const button of byId("headings").querySelectorAll("button")) {
    button.dataset.order = button.dataset.key === key ? (sign > 0 ? "up" : "down") : "";
  }
  list.scrollTop = 0;
  showRows();
}

for (const button of byId("headings").querySelectorAll("button")) {
  button.onclick = () => {
    const key = /** @type {Key} */ (button.dataset.key);
    order = { key, sign: key === order.key ? -order.sign : key === "name" ? 1 : -1 };
    arrange();
  };
}

for (const pane of panes) {
  /** @returns {number} */
  const unitsPerPixel = () => view.size / Math.min(pane.clientWidth, pane.clientHeight);
  pane.onwheel = (event) => {
    event.preventDefault();
    const box = pane.getBoundingClientRect();
    const factor = event.deltaY > 0 ? 1.25 : 0.8;
    const shift = (1 - factor) * unitsPerPixel();
    look(view.x + (event.clientX - box.x - box.width / 2) * shift, view.y + (event.clientY - box.y - box.height / 2) * shift, view.size * factor);
  };
  pane.onpointermove = (event) => {
    if (event.buttons) look(view.x - event.movementX * unitsPerPixel(), view.y - event.movementY * unitsPerPixel(), view.size);
  };
}

byId("overlay").onkeydown = (/** @type {KeyboardEvent} */ event) => {
  const step = KEY_STEP * view.size;
  /** @type {Record<string, number[] | undefined>} */
  const moves = {
    ArrowLeft: [-step, 0, 1], ArrowRight: [step, 0, 1], ArrowUp: [0, -step, 1], ArrowDown: [0, step, 1],
    "+": [0, 0, 0.5], "=": [0, 0, 0.5], "-": [0, 0, 2],
  };
  const move = moves[event.key];
  if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  look(view.x + move[0], view.y + move[1], view.size * move[2]);
};

list.onkeydown = (/** @type {KeyboardEvent} */ event) => {
  const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
  if (!step) return;
  event.preventDefault();
  const index = (selected ? shown.indexOf(selected) : -1) + step;
  list.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(list.scrollTop, (index + 1) * ROW_HEIGHT - list.clientHeight));
  select(shown[index]);
};
list.onscroll = window.onresize = showRows;
byId("filter").oninput = arrange;
byId("nodes").onchange = () => document.body.classList.toggle("bare");
byId("zoom-in").onclick = () => look(view.x, view.y, view.size / 2);
byId("zoom-out").onclick = () => look(view.x, view.y, view.size * 2);
byId("whole").onclick = () => look(0, 0, WHOLE);
byId("worst").onclick = () => selected?.spot && look(selected.spot[0], selected.spot[1], WHOLE / 16);
byId("flip").onclick = flip;
document.onkeydown = (event) => {
  const isTyping = (event.target instanceof Element && event.target.matches("[type=search], [type=text], select")) || event.ctrlKey || event.metaKey;
  if (event.key.toLowerCase() === "f" && !isTyping) flip();
};
flip();

/**
 * Shows a comparison. With `keepsPlace` it is of the same file as the last, so the row and the zoom stay.
 * @param {Comparison} comparison @param {boolean} [keepsPlace] @returns {void}
 */
export function show(comparison, keepsPlace = false) {
  const kept = keepsPlace ? comparison.rows.find((row) => row.name === selected?.name) : undefined;
  const { x, y, size } = view;
  const scrolled = list.scrollTop;
  data = comparison;
  byId("title").textContent = data.title;
  byId("viewer").classList.toggle("lone", data.rows.length === 1);
  if (!keepsPlace) /** @type {HTMLInputElement} */ (byId("filter")).value = "";
  for (const part of [...panes, byId("name"), byId("figures")]) part.replaceChildren();
  selected = undefined;
  arrange();
  select(kept ?? shown[0]);
  if (kept) {
    look(x, y, size);
    list.scrollTop = scrolled;
  }
}
