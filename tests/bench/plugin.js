// plugin.js FOLDER [pare]: prints the seconds that svgo's preset takes on a folder, with or without the plugin. Loading
// the plugin counts, and reading the files does not.
import { readFileSync, readdirSync } from "node:fs";
import { optimize } from "../../build/node_modules/svgo/lib/svgo.js";

const [folder, withPare] = process.argv.slice(2);
const files = readdirSync(folder).filter(name => name.endsWith(".svg")).map(name => readFileSync(`${folder}/${name}`, "utf8"));
const start = performance.now();
const plugins = ["preset-default", ...withPare ? [(await import("pare/svgo")).default()] : []];
files.forEach(svg => optimize(svg, { plugins }));
console.log((performance.now() - start) / 1000);
