import { bind } from "./core.js";

// Not compileStreaming(), which fails unless the server names the right media type.
const response = await fetch(new URL("./pare.wasm", import.meta.url));
if (!response.ok)
  throw new Error(`${response.url}: status ${response.status}`);

export { PareError } from "./core.js";
export const { simplify, flatten, check, compare, simplifyPath, flattenPath } =
  bind(await WebAssembly.compile(await response.arrayBuffer()));
