import { createRequire } from "node:module";

// The tools are installed in the build folder, so that installing the package needs none of them.
const require = createRequire(new URL("../../build/", import.meta.url));
const { browser, node } = require("globals");

export default [require("@eslint/js").configs.recommended, { languageOptions: { globals: { ...browser, ...node } } }];
