/** An input or an option's value was refused. */
export class BezfitError extends Error {
  /** @param {string} message @param {import("./types.js").CodedWarning[]} [warnings] @param {ErrorOptions} [options] */
  constructor(message, warnings = [], options = undefined) {
    super(message, options);
    this.name = "BezfitError";
    /** The warnings that `strict` made a failure of. */
    this.warnings = warnings;
  }
}
