// The calls, on a compiled module. node.js and browser.js differ only in how they load it.

/** @import { Options, PathOptions } from "./pare.js" */

// As in glue.c.
const STATUS = 0, MESSAGE = 1, REPORT = 2, OUTPUT = 3, VERBS = 4, NUMBERS = 5;

const encoder = new TextEncoder(), decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const DECLARED_ENCODING = /^(\uFEFF?<\?xml[^>]*?\sencoding\s*=\s*["'])([^"']*)/;

export class PareError extends Error {
  /** @param {string} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.name = "PareError";
    this.code = code;
  }
}

/** @param {string} text */
export function escapeXml(text) {
  return text.replace(/[&<>"\t\n\r]/g, character => `&#${character.charCodeAt(0)};`);
}

/** @param {Options} options */
function settingsOf(options) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== false);
  const settings = given.map(([name, value]) =>
    name.replace(/[A-Z]/g, letter => "-" + letter.toLowerCase()) + (value === true ? "" : `=${value}`));
  if (settings.some(setting => setting.includes("\0")))
    throw new PareError("bad-argument", "an option holds a zero character");
  return settings.map(setting => setting + "\0").join("");
}

/** @param {string} _key @param {unknown} value */
function inCamelCase(_key, value) {
  if (!value || typeof value !== "object" || Array.isArray(value))
    return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) =>
    [name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), field]));
}

/** @param {WebAssembly.Module} module */
export function bind(module) {
  /** @type {any} */
  let exports;
  /** @type {Uint8Array[][]} */
  let channels;

  function start() {
    /** @type {(channel: number, at: number, size: number) => void} */
    const emit = (channel, at, size) => void channels[channel].push(new Uint8Array(exports.memory.buffer, at >>> 0, size).slice());
    // The C library links its file calls, but pare never makes them.
    const refuse = () => () => { throw new PareError("unsupported", "the module has no access to the system"); };
    exports = new WebAssembly.Instance(module, { pare: { emit }, wasi_snapshot_preview1: new Proxy({}, { get: refuse }) }).exports;
    exports._initialize();
  }

  /** @param {string[]} texts */
  function call(...texts) {
    const parts = texts.map(text => encoder.encode(text + "\0"));
    const places = parts.map(bytes => exports.malloc(bytes.length) >>> 0);
    if (places.includes(0))
      throw new PareError("no-memory", "out of memory");
    parts.forEach((bytes, i) => new Uint8Array(exports.memory.buffer).set(bytes, places[i]));
    exports.pare_js_run(places[0], places[1], places[2], parts[2].length - 1, places[3], parts[3].length - 1);
    places.forEach(place => exports.free(place));
  }

  /** A string is passed as UTF-8, whatever encoding it was saved in.
   * @param {string} operation @param {string} svg @param {Options} options */
  function run(operation, svg, options, after = "") {
    if (typeof svg !== "string" || typeof after !== "string")
      throw new TypeError("pare takes an SVG document as a string");
    const settings = settingsOf(options);
    const inUtf8 = (/** @type {string} */ text) => text.replace(DECLARED_ENCODING, "$1UTF-8");
    channels = Array.from({ length: NUMBERS + 1 }, () => []);
    if (!exports)
      start();
    try {
      call(operation, settings, inUtf8(svg), inUtf8(after));
    } catch (error) {
      exports = undefined; // after a trap its memory cannot be trusted
      throw error;
    }
    const text = (/** @type {number} */ channel) => channels[channel].map(bytes => decoder.decode(bytes)).join("");
    if (channels[STATUS].length)
      throw new PareError(text(STATUS), text(MESSAGE));
    const { skipCodes, ...result } = JSON.parse(text(REPORT), inCamelCase).files[0];
    delete result.input;
    delete result.output;
    result.skipped = result.skipped.map((/** @type {object} */ shape, /** @type {number} */ i) => ({ ...shape, code: skipCodes[i] }));
    const outlines = channels[VERBS].map((verbs, i) => ({ verbs, numbers: new Float64Array(channels[NUMBERS][i].buffer) }));
    result.outlines = Array.from({ length: outlines.length / 2 }, (_, i) => ({ before: outlines[2 * i], after: outlines[2 * i + 1] }));
    if (operation === "simplify" || operation === "flatten")
      result.data = text(OUTPUT).replace(DECLARED_ENCODING, (_, lead) => lead + svg.match(DECLARED_ENCODING)?.[2]);
    return result;
  }

  /** @param {string} operation @param {string} data @param {PathOptions} options @returns {string} */
  function runOnPath(operation, data, { attributes = {}, ...options }) {
    const paint = Object.entries(attributes).map(([name, value]) => ` ${escapeXml(name)}="${escapeXml(String(value))}"`).join("");
    const svg = `<svg xmlns="http://www.w3.org/2000/svg"><path d="${escapeXml(data.replace(/[\t\n\r]/g, " "))}"${paint}/></svg>`;
    const result = run(operation, svg, options);
    if (result.skipped[0]?.code === "damaged")
      throw new PareError("bad-input", result.skipped[0].reason);
    return result.data === svg ? data : result.data.match(/ d="([^"]*)"/)[1];
  }

  /** @type {Omit<typeof import("./pare.js"), "PareError">} */
  const calls = {
    simplify: (svg, options = {}) => run("simplify", svg, options),
    flatten: (svg, options = {}) => run("flatten", svg, options),
    check: (svg, options = {}) => run("check", svg, options),
    compare: (before, after, options = {}) => run("compare", before, options, after),
    simplifyPath: (data, options = {}) => runOnPath("simplify", data, options),
    flattenPath: (data, options = {}) => runOnPath("flatten", data, options),
  };
  return calls;
}
