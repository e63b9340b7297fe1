// Run from the project root, as `npm run lint` does: the page's own scripts are in crates/core/src/draw/page.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["crates/**"], languageOptions: { globals: globals.browser } },
  { files: ["web/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
