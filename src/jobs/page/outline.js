// The outlines of one side, cut down to what can be seen. A browser takes seconds over a whole map.

/** @import {Side, Sight} from "./data.js" */
/** @typedef {{letter: string, mark: string, from: number[], points: number[]}} Command */

/** More nodes than this are a smear, so they wait for a closer look. */
const MOST_NODES = 4000;
/** An outline of up to so many commands is always drawn in full. */
export const MOST_IN_FULL = 4000;

/** A map takes half a second to parse, so going back to its row does not do that again. @type {WeakMap<Side, Command[]>} */
const parsedSides = new WeakMap();

/** @param {Side} side @returns {Command[]} */
export function parsed(side) {
  const commands = parsedSides.get(side) ?? commandsOf(side);
  parsedSides.set(side, commands);
  return commands;
}

/** @param {Side} side @returns {Command[]} */
function commandsOf({ path, marks }) {
  let from = [0, 0];
  return (path.match(/[A-Z][^A-Z]*/g) ?? []).map((text, index) => {
    const points = text.length > 1 ? text.slice(1).split(" ").map(Number) : [];
    const command = { letter: text[0], mark: marks[index], from, points };
    if (points.length) from = points.slice(-2);
    return command;
  });
}

/** Whether the box round a segment's points meets the sight. @param {Command} command @param {Sight} sight @returns {boolean} */
function isInSight({ letter, from, points }, sight) {
  let [left, top] = letter === "M" ? points : from;
  let [right, bottom] = [left, top];
  for (let index = 0; index < points.length; index += 2) {
    left = Math.min(left, points[index]);
    right = Math.max(right, points[index]);
    top = Math.min(top, points[index + 1]);
    bottom = Math.max(bottom, points[index + 1]);
  }
  return letter !== "Z" && right >= sight.left && left <= sight.right && bottom >= sight.top && top <= sight.bottom;
}

/** Segments as path data, without those that stay within a pixel of the last point drawn. @param {Command[]} commands @param {number} pixel @returns {string} */
function thinned(commands, pixel) {
  let data = "";
  /** @type {number[]} */
  let end = [];
  /** @type {number[]} */
  let pen = [];
  for (const { letter, from, points } of commands) {
    if (letter === "M") continue;
    if (from[0] !== end[0] || from[1] !== end[1]) {
      pen = from;
      data += `M${from.join(" ")}`;
    }
    end = points.slice(-2);
    if (points.some((value, index) => Math.abs(value - pen[index % 2]) > pixel)) {
      pen = end;
      data += letter + points.join(" ");
    }
  }
  return data;
}

/**
 * Path data for an outline and for its marks. A node is a line of no length, so it keeps its size at any zoom.
 * @param {Side} side @param {Command[]} commands @param {Sight} sight
 * @returns {{paths: Record<string, string>, hasNodes: boolean}}
 */
export function inSight(side, commands, sight) {
  const seen = commands.filter((command) => isInSight(command, sight));
  const outline = commands.length > MOST_IN_FULL ? thinned(seen, sight.pixel) : side.path;
  const paths = { outline, handles: "", controls: "", implied: "", knots: "" };
  const hasNodes = seen.length <= MOST_NODES;
  for (const { mark, from, points } of hasNodes ? seen : []) {
    const end = points.slice(-2).join(" ");
    if (mark === "n" || mark === "e") paths.knots += `M${end}h0`;
    if (mark === "i") paths.implied += `M${end}h0`;
    if (points.length === 2 || (mark !== "n" && mark !== "i")) continue;
    const [first, last] = [points.slice(0, 2).join(" "), points.slice(-4, -2).join(" ")];
    paths.handles += `M${from.join(" ")}L${first}M${last}L${end}`;
    paths.controls += first === last ? `M${first}h0` : `M${first}h0M${last}h0`;
  }
  return { paths, hasNodes };
}
