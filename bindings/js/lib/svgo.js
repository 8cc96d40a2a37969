// A plugin for svgo 4 that runs `simplify` on the whole document, as styles, clips and neighbours all bear on a path.
import { optimize } from "svgo";
import { call } from "./call.js";
import { BezfitError } from "./error.js";
import { load } from "./load.js";

/** @import {CustomPlugin, XastChild} from "svgo" */
/** @import {PluginOptions, Report} from "./types.js" */

/** It overrules an XML declaration that names the encoding which the file once had. */
const BYTE_ORDER_MARK = "\uFEFF";

// svgo cannot wait for a plugin.
await load();

/**
 * Makes the plugin. Put it first in the list, where it sees the source's own numbers, ids and comments.
 * @param {PluginOptions} [options]
 * @returns {CustomPlugin}
 */
export default function bezfit({ onReport = warn, ...options } = {}) {
  return {
    name: "bezfit",
    fn(root, _, { path, multipassCount }) {
      // Each further pass would spend the tolerance again.
      if (multipassCount > 0) return;
      try {
        const { data, report } = call("simplify", [["data", BYTE_ORDER_MARK + written(root.children)]], options);
        root.children = parsed(new TextDecoder().decode(data));
        onReport(report, path);
      } catch (error) {
        if (error instanceof BezfitError && path) throw new BezfitError(`${path}: ${error.message}`, error.warnings);
        throw error;
      }
    },
  };
}

/** @param {Report} report @param {string | undefined} path @returns {void} */
function warn(report, path) {
  for (const warning of report.warnings) console.warn(`bezfit: ${path ? `${path}: ` : ""}${warning}`);
}

// svgo exports neither its writer nor its parser, but a run with one plugin serves as either.

/** @param {XastChild[]} nodes @returns {string} */
function written(nodes) {
  /** @type {CustomPlugin["fn"]} */
  const fn = (root) => {
    root.children = nodes;
    // svgo trims a comment, and XML allows no hyphen just before its end.
    return { comment: { enter: (comment) => void (comment.value += " ") } };
  };
  return optimize("", { plugins: [{ name: "write", fn }] }).data;
}

/** @param {string} svg @returns {XastChild[]} */
function parsed(svg) {
  /** @type {XastChild[]} */
  let nodes = [];
  optimize(svg, { plugins: [{ name: "parse", fn: (root) => void (nodes = root.children.splice(0)) }] });
  return nodes;
}
