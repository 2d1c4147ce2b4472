import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config({ ignores: ["site"] }, js.configs.recommended, [
  // Parts of a test run in the page.
  { files: ["**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["src/*.ts"],
    extends: typescript.configs.strictTypeChecked,
    languageOptions: { parserOptions: { projectService: true } },
  },
]);
