// The svgo plugin. It hands svgo's tree to pare as text, and copies back the tags that pare changed.
import { PareError, simplify } from "pare";
import { escapeXml } from "./core.js";

/** @typedef {{ type: string, name: string, value: string, attributes: Record<string, string | undefined>, children: Node[] }} Node */

/** The line breaks that svgo keeps in a value are spaces to any XML parser. A name with no value is text that a plugin
 * wants printed as it is, and counts only if it is a whole attribute.
 * @param {[string, string | undefined]} attribute */
function attributeText([name, value]) {
  if (value === undefined)
    return /^[\w:.-]+="[^"<>]*"$/.test(name) ? ` ${name}` : "";
  return ` ${name}="${escapeXml(String(value).replace(/[\t\n\r]/g, " "))}"`;
}

/** Appends the text of a node. Nothing in it has a bare "<" but a tag's start, so that tags are easy to find again.
 * @param {Node} node @param {string[]} parts @param {{ node: Node, tag: string }[]} elements */
function serialise(node, parts, elements) {
  if (node.type === "text" || node.type === "cdata") {
    parts.push(escapeXml(node.value));
  } else if (node.type === "instruction" && node.name !== "xml") {
    parts.push(`<?${node.name} ${node.value.replaceAll("<", "&lt;")}?>`);
  } else if (node.type === "element") {
    const attributes = Object.entries(node.attributes).map(attributeText);
    const tag = `<${node.name}${attributes.join("")}${node.children.length ? "" : "/"}>`;
    elements.push({ node, tag });
    parts.push(tag);
    node.children.forEach(child => serialise(child, parts, elements));
    parts.push(node.children.length ? `</${node.name}>` : "");
  }
}

/** @param {string} tag @returns {Record<string, string>} */
function attributesOf(tag) {
  return Object.fromEntries([...tag.matchAll(/\s([^\s=]+)="([^"]*)"/g)].map(([, name, value]) => [name, value]));
}

/** @param {Node} node @param {string} before @param {string} after */
function update(node, before, after) {
  const old = attributesOf(before), now = attributesOf(after);
  node.name = after.slice(1, after.search(/[\s/>]/));
  for (const name of Object.keys({ ...old, ...now }))
    if (!(name in now))
      delete node.attributes[name];
    else if (now[name] !== old[name])
      node.attributes[name] = now[name];
}

/** svgo takes files that no XML parser does. One of those must not fail a whole build.
 * @param {string} svg @param {import("./pare.js").Options} options */
function simplifyOrWarn(svg, options, path = "an SVG") {
  try {
    return simplify(svg, options);
  } catch (error) {
    if (!(error instanceof PareError))
      throw error;
    console.warn(`pare: left ${JSON.stringify(path)} as it is: ${JSON.stringify(error.message)}`);
    return null;
  }
}

/** @type {typeof import("./svgo.d.ts").default} */
export default function pare({ onResult, ...options } = {}) {
  if (options.crop || options.join)
    throw new TypeError("the pare plugin cannot crop or join, since these remove elements");
  simplify('<svg width="1" height="1"/>', { ...options, layer: undefined }); // a wrong option throws here, and only here
  return {
    name: "pare",
    fn(/** @type {Node} */ root, _params, info) {
      // The tolerance counts from the input, so a second pass would add its own error.
      if (info.multipassCount > 0)
        return null;
      /** @type {string[]} */
      const parts = [];
      /** @type {{ node: Node, tag: string }[]} */
      const elements = [];
      root.children.forEach(child => serialise(child, parts, elements));
      if (!elements.length)
        return null;
      const result = simplifyOrWarn(parts.join(""), options, info.path);
      if (!result)
        return null;
      const tags = result.data.match(/<[^/?!][^>]*>/g) ?? [];
      if (tags.length !== elements.length)
        throw new Error(`${info.path ?? "pare"}: the result has other elements than the input`);
      elements.forEach(({ node, tag }, i) => tags[i] === tag || update(node, tag, tags[i]));
      onResult?.(result, info.path);
      return null;
    },
  };
}
