// Run from the root of the repository, so that the scripts of the page and the packages are linted too.
import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["bindings/js/wasm"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "no-eval": "error", "prefer-const": "error" } },
  { files: ["tests/{browser,packages}/*.js", "bindings/js/bin/*.js", "bindings/playground/build.js"], languageOptions: { globals: globals.node } },
];
