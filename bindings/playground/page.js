// A dropped file reaches the page only as text, as lines on a canvas, and as an image, in which no script runs.
import { POINTS_BY_VERB, drawShape, makeMovable, wholeView, zoomed } from "../../src/report/drawing.js";

/** @import { Command, Geometry, View } from "../../src/report/drawing.js" */
/** @import { EditResult, Outline } from "../js/pare.js" */

const PATIENCE = 300; // milliseconds for which a job that is out of date may run on
const SKIPPED_SHOWN = 5;

/** @type {(id: string) => any} */
const byId = id => document.getElementById(id);
const moduleBytes = Uint8Array.from(atob(byId("module").textContent), character => character.charCodeAt(0));
const workerAddress = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));
/** @type {HTMLCanvasElement} */
const canvas = byId("nodes");

/** @type {{ name: string, svg: string }} */
let file;
/** @type {Geometry} */
let geometry = { before: [], after: [] };
/** @type {View | undefined} */
let view;
/** @type {Worker | undefined} */
let worker;
let output = "", busySince = 0, isStale = false;

/** A flower as a trace gives it: many short lines. */
function sample() {
  const ring = (/** @type {(angle: number) => number} */ radius) => "M" + Array.from({ length: 400 }, (_, i) => {
    const angle = i * Math.PI / 200;
    return [Math.sin(angle), -Math.cos(angle)].map(part => (100 + part * radius(angle)).toFixed(2));
  }).join(" ") + "z";
  const data = ring(angle => 72 + 20 * Math.cos(5 * angle)) + ring(() => 24);
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 200"><path fill-rule="evenodd" d="${data}"/></svg>\n`;
}

/** @param {Outline} outline @returns {Command[]} */
function commandsOf({ verbs, numbers }) {
  let at = 0;
  return Array.from(verbs, verb => ({ verb, points: Array.from({ length: POINTS_BY_VERB[verb] }, () => [numbers[at++], numbers[at++]]) }));
}

/** @param {(view: View) => View} change */
function redraw(change = same => same) {
  const whole = view ?? wholeView(geometry, canvas);
  view = geometry.before.length ? change(whole) : undefined;
  drawShape(canvas, geometry, view ?? whole, 2.2, { before: byId("showBefore").checked, after: byId("showAfter").checked, comb: byId("showComb").checked });
}

/** @param {string} id @param {string} svg */
function showPicture(id, svg) {
  URL.revokeObjectURL(byId(id).src);
  if (svg)
    byId(id).src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  else
    byId(id).removeAttribute("src");
}

/** @param {string} id @param {(number | undefined)[]} values */
function showRow(id, ...values) {
  values.forEach((value, i) => byId(id).cells[i + 1].textContent = value?.toLocaleString("en") ?? "");
}

/** @param {EditResult} result */
function summary({ errorBound, tolerance, skipped, notes }) {
  const brief = (/** @type {number} */ number) => Number(number.toPrecision(3));
  return [`Nothing moved more than ${brief(errorBound ?? Infinity)} units; the tolerance is ${brief(tolerance)}.`, ...notes,
    ...skipped.slice(0, SKIPPED_SHOWN).map(({ shape, reason }) => `Skipped ${shape}: ${reason}.`),
    ...skipped.length > SKIPPED_SHOWN ? [`Skipped ${skipped.length - SKIPPED_SHOWN} more.`] : []].join("\n");
}

/** @param {{ result?: EditResult, compressed?: { form: string, size: number }[], failure?: string }} answer */
function show({ result, compressed = [], failure }) {
  output = result?.data ?? "";
  const outlines = result?.outlines ?? [];
  geometry = { before: outlines.flatMap(shape => commandsOf(shape.before)), after: outlines.flatMap(shape => commandsOf(shape.after)) };
  showRow("segments", result?.segmentsBefore, result?.segmentsAfter);
  showRow("bytes", result?.bytesBefore, result?.bytesAfter);
  showRow("compressed", compressed[0]?.size, compressed[1]?.size);
  byId("compressed").cells[0].textContent = result ? `Bytes in ${compressed[0].form}` : "Compressed";
  byId("status").textContent = `${file.name}: ${result ? summary(result) : failure}`;
  byId("status").className = result ? "" : "failed";
  byId("download").disabled = !result;
  showPicture("pictureBefore", result ? file.svg : "");
  showPicture("pictureAfter", output);
  document.body.classList.remove("busy");
  redraw();
}

/** One job runs at a time. If the settings change meanwhile, another follows, and a slow one is stopped. */
function update() {
  const percent = Number((10 ** byId("tolerance").valueAsNumber).toPrecision(2));
  byId("shown").textContent = `${percent} % of the longer side`;
  document.body.classList.add("busy");
  isStale = busySince > 0;
  if (isStale && performance.now() - busySince < PATIENCE) {
    setTimeout(() => isStale && update(), PATIENCE);
    return;
  }
  if (isStale || !worker) {
    worker?.terminate();
    worker = new Worker(workerAddress);
    worker.postMessage({ module: moduleBytes });
    worker.onerror = event => show({ failure: event.message });
    worker.onmessage = ({ data }) => {
      busySince = 0;
      (isStale ? update : show)(data);
    };
  }
  isStale = false;
  busySince = performance.now();
  worker.postMessage({ svg: file.svg, options: { tolerance: `${percent}%`, tidy: byId("tidy").checked } });
}

/** The text is saved again as UTF-8, so its declaration must say so.
 * @param {Blob} blob */
async function textOf(blob) {
  const start = await blob.slice(0, 200).arrayBuffer(), [first, second] = new Uint8Array(start);
  if (first === 0x1f && second === 0x8b)
    return textOf(await new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).blob());
  const declaration = /^(<\?xml[^>]*?\sencoding\s*=\s*["'])([^"']*)/;
  const encoding = first === 0xff ? "utf-16le" : first === 0xfe ? "utf-16be" : new TextDecoder().decode(start).match(declaration)?.[2];
  const decoder = new TextDecoder(encoding), text = decoder.decode(await blob.arrayBuffer());
  return decoder.encoding === "utf-8" ? text : text.replace(declaration, "$1UTF-8");
}

/** @param {File | undefined} given */
async function open(given) {
  if (!given)
    return;
  try {
    file = { name: given.name, svg: await textOf(given) };
    geometry = { before: [], after: [] };
    view = undefined;
    update();
  } catch (error) {
    file = { name: given.name, svg: "" };
    show({ failure: /** @type {Error} */ (error).message });
  }
}

function download() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([output], { type: "application/octet-stream" }));
  link.download = file.name.replace(/(\.svgz?)?$/i, ".min.svg");
  link.click();
  URL.revokeObjectURL(link.href);
}

document.ondragover = event => event.preventDefault();
document.ondrop = event => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
};
byId("file").onchange = () => open(byId("file").files[0]);
byId("tolerance").oninput = byId("tidy").onchange = update;
byId("download").onclick = download;
byId("in").onclick = () => redraw(now => zoomed(now, 2));
byId("out").onclick = () => redraw(now => zoomed(now, 0.5));
byId("fit").onclick = () => redraw(() => wholeView(geometry, canvas));
byId("showBefore").onchange = byId("showAfter").onchange = byId("showComb").onchange = window.onresize = () => redraw();
makeMovable(canvas, redraw);
open(new File([sample()], "flower.svg"));
