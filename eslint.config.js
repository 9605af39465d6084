import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts/", "**/bin/", "**/obj/", "**/pkg/", "**/vendor/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.worker, ...globals.serviceworker } },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  { files: ["tests/**", "bench/**"], languageOptions: { globals: globals.node } },
];
