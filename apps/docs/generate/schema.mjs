// The references for the study file and the plugins, from the schema that checks studies.
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { studySchema } from "@headrace/study";
import { slug } from "github-slugger";
import { blocks, code, prose, table } from "./markdown.mjs";

const registry = createRegistry(standardPlugins);
const schema = studySchema(registry);
const HEAD = ["Key", "Value", "Meaning"];
/** Limits this far out only keep the arithmetic finite. */
const VAST = 1e9;
const NOUNS = { number: "number", integer: "whole number", string: "text", boolean: "`true` or `false`" };

const kindAt = (node) => node.properties?.use?.title;
const pluginLink = (kind, name) => `[${code(name)}](plugins.md#${slug(`${name} (${kind})`)})`;

function rangeOf({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }) {
  const limits = { "≥": minimum, ">": exclusiveMinimum, "≤": maximum, "<": exclusiveMaximum };
  const stated = Object.entries(limits).filter(([, limit]) => Math.abs(limit) < VAST);
  return stated.map(([sign, limit]) => ` ${prose(sign)}\u00a0${limit}`).join(" and");
}

function valuesOf(node) {
  if ("const" in node) return code(node.const);
  if (node.enum) return node.enum.map(code).join(", ");
  const alternatives = node.anyOf ?? node.oneOf;
  if (alternatives) return alternatives.map(valuesOf).join(", or ");
  const name = (type) => {
    if (type === "array") return node.items && kindAt(node.items) ? "list of plugins" : "list";
    if (type === "object") return kindAt(node) ? "plugin" : "mapping";
    return (NOUNS[type] ?? type) + (["number", "integer"].includes(type) ? rangeOf(node) : "");
  };
  return [node.type ?? "any"].flat().map(name).join(", or ");
}

function meaningOf(node) {
  const slot = [node, node.items].find((each) => each && kindAt(each));
  return [
    prose(node.description ?? node.items?.description),
    node.default !== undefined && `Default: ${code(JSON.stringify(node.default))}.`,
    slot && `With \`use\`: ${slot.properties.use.enum.map((name) => pluginLink(kindAt(slot), name)).join(", ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const rowOf = (path, node, required) => [code(path) + (required ? " *required*" : ""), valuesOf(node), meaningOf(node)];

/** A row for every key under a node, however deep. A plugin's own keys are left to its entry. */
function rowsUnder(node, path = "") {
  if (typeof node !== "object" || kindAt(node)) return [];
  const under = (key) => (path ? `${path}.${key}` : key);
  return [
    ...Object.entries(node.properties ?? {})
      .filter(([, child]) => typeof child === "object")
      .flatMap(([key, child]) => [
        rowOf(under(key), child, node.required?.includes(key)),
        ...rowsUnder(child, under(key)),
      ]),
    ...rowsUnder(node.items, path && `${path}[]`),
    ...rowsUnder(node.additionalProperties, under("NAME")),
  ];
}

export function studyPage() {
  const keys = Object.entries(schema.properties);
  return blocks(
    "# Study file reference",
    "Every key of a study, from the schema that checks it. [The study file](../study-file.md) explains the model, and " +
      "`headrace schema` prints the schema for an editor. A key marked *required* is needed wherever its parent is given.",
    "## Top level",
    table(
      HEAD,
      keys.map(([key, node]) => {
        const [name, values, meaning] = rowOf(key, node, schema.required.includes(key));
        return [name, values, rowsUnder(node).length > 0 ? `${meaning} See [${key}](#${key}).` : meaning];
      }),
    ),
    keys.map(([key, node]) => {
      const rows = rowsUnder(node);
      return rows.length > 0 && [`## ${key}`, prose(node.description), table(HEAD, rows)];
    }),
  );
}

/** Each place in a study that takes a plugin. */
function slotsIn(node, path = "") {
  if (typeof node !== "object") return [];
  if (kindAt(node)) return [{ path, node }];
  return [
    ...Object.entries(node.properties ?? {}).flatMap(([key, child]) => slotsIn(child, path ? `${path}.${key}` : key)),
    ...slotsIn(node.items, `${path}[]`),
  ];
}

export function pluginsPage() {
  const slots = slotsIn(schema);
  const entry = ({ kind, name, description, options }, slot) => {
    // The study's schema adds the keys that every plugin of a kind takes, such as a constraint's season.
    const whole = slot?.node.allOf?.find((branch) => branch.if.properties.use.const === name)?.then;
    const rows = rowsUnder(whole ?? options);
    return [`### ${name} (${kind})`, prose(description), table(HEAD, rows) || "It has no options."];
  };
  return blocks(
    "# Plugin reference",
    "The built-in plugins and their options, from the registry. A study names one with `use`, and gives its options " +
      "beside it. `headrace plugins` lists them with [your own](../plugins.md).",
    [...new Set(registry.plugins.map(({ kind }) => kind))].map((kind) => {
      const slot = slots.find(({ node }) => kindAt(node) === kind);
      return [
        `## ${kind[0].toUpperCase()}${kind.slice(1).replaceAll("-", " ")}`,
        slot && `In a study: ${code(slot.path)}.`,
        registry.list(kind).map((plugin) => entry(plugin, slot)),
      ];
    }),
  );
}
