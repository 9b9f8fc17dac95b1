// These packages are found through NODE_PATH, which install-references sets.
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  {
    languageOptions: { sourceType: "commonjs", globals: globals.node },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  // Parts of this script run in the page.
  { files: ["testsuite/tools/reader.js"], languageOptions: { globals: { document: "readonly" } } },
];
