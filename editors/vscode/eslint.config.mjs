// For all scripts of the project: the extension, its test and the report page.
import javascript from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  { ignores: ["**/out/"] },
  javascript.configs.recommended,
  ...typescript.configs.strict.map((config) => ({ ...config, files: ["**/*.ts"] })),
  {
    rules: {
      "no-undef": "off", // tsc knows the globals
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      "max-len": ["error", 100],
    },
  },
];
