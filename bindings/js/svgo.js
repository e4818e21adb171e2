// The svgo plugin. It hands svgo's tree to pare as text, and copies back the tags that pare changed.
import { simplify } from "pare";
import { escapeXml } from "./core.js";

/** @typedef {{ type: string, name: string, value: string, attributes: Record<string, string>, children: Node[] }} Node */

/** Appends the text of a node. Nothing in it has a bare "<" but a tag's start, so that tags are easy to find again.
 * @param {Node} node @param {string[]} parts @param {{ node: Node, tag: string }[]} elements */
function serialise(node, parts, elements) {
  if (node.type === "text" || node.type === "cdata") {
    parts.push(escapeXml(node.value));
  } else if (node.type === "instruction" && node.name !== "xml") {
    parts.push(`<?${node.name} ${node.value.replaceAll("<", "&lt;")}?>`);
  } else if (node.type === "element") {
    // The line breaks that svgo keeps in a value are spaces to any XML parser.
    const attributes = Object.entries(node.attributes).map(([name, value]) =>
      ` ${name}="${escapeXml(String(value ?? "").replace(/[\t\n\r]/g, " "))}"`);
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
  const old = attributesOf(before);
  node.name = after.slice(1, after.search(/[\s/>]/));
  node.attributes = Object.fromEntries(Object.entries(attributesOf(after)).map(([name, value]) =>
    [name, value === old[name] ? node.attributes[name] : value]));
}

/** @type {typeof import("./svgo.d.ts").default} */
export default function pare({ onResult, ...options } = {}) {
  if (options.crop || options.join)
    throw new TypeError("the pare plugin cannot crop or join, since these remove elements");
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
      const result = simplify(parts.join(""), options);
      const tags = result.data.match(/<[^/?!][^>]*>/g) ?? [];
      if (tags.length !== elements.length)
        throw new Error(`${info.path ?? "pare"}: the result has other elements than the input`);
      elements.forEach(({ node, tag }, i) => tags[i] === tag || update(node, tag, tags[i]));
      onResult?.(result, info.path);
      return null;
    },
  };
}
