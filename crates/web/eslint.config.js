import js from "@eslint/js";
import globals from "globals";

const message = "Users' text must stay text: build elements with dom.js.";
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "srcdoc", "write"];

export default [
  { ignores: ["page/vendor/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-restricted-properties": ["error", ...markup.map((property) => ({ property, message }))],
      "prefer-const": "error",
    },
  },
];
