// Runs pare off the page's thread. The first message brings the module, and each later one a job.
import { bind } from "../js/core.js";

/** @type {ReturnType<typeof bind>} */
let pare;

/** In brotli where the browser offers it, and otherwise in gzip.
 * @param {string} text */
async function compressed(text) {
  /** @param {any} form */
  const size = async form => ({ form, size: (await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream(form))).blob()).size });
  return size("brotli").catch(() => size("gzip"));
}

onmessage = async ({ data }) => {
  if (data.module) {
    pare = bind(new WebAssembly.Module(data.module));
    return;
  }
  try {
    const result = pare.simplify(data.svg, { ...data.options, outlines: true });
    postMessage({ result, compressed: await Promise.all([data.svg, result.data].map(compressed)) });
  } catch (error) {
    postMessage({ failure: /** @type {Error} */ (error).message });
  }
};
