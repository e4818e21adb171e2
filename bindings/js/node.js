import { readFileSync } from "node:fs";
import { bind } from "./core.js";

export { PareError } from "./core.js";
export const { simplify, flatten, check, compare, simplifyPath, flattenPath } =
  bind(new WebAssembly.Module(readFileSync(new URL("pare.wasm", import.meta.url))));
