import { createRegistry, type Plugin, type Registry, suggest } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { Ajv } from "ajv";
import { FEATURES } from "./features";
import { Breach, under } from "./rules";
import { inflowFine, SCORING } from "./stand-ins";

function checkSchema(plugin: Plugin): void {
  const { options } = plugin;
  if (!options) return;
  // A study ignores a misspelt keyword, which leaves the option unchecked.
  const ajv = new Ajv({ strict: false, strictSchema: true, validateFormats: false, logger: false });
  under("schema", () => ajv.compile(options as object));
  const listed = Object.keys(options.properties ?? {});
  const unlisted = options.required?.find((key) => !listed.includes(key));
  if (unlisted && !options.additionalProperties && !options.patternProperties)
    throw new Breach("schema", `\`${unlisted}\` is required, but is not among the \`properties\`. Add it there.`);
}

/** Checks what a plugin declares, and gives the registry in which it is tried. */
export function admit(plugin: Plugin, others: readonly Plugin[] = []): Registry {
  if (Array.isArray(plugin)) throw new Breach("shape", "It is a list. Test its plugins one at a time.");
  const registry = under("shape", () =>
    createRegistry([...standardPlugins, inflowFine, ...SCORING, ...others, plugin]),
  );
  if (plugin.description.trim() === "") throw new Breach("shape", "Its `description` is empty.");
  const unknown = plugin.kind === "solver" && plugin.supports.find((feature) => !FEATURES.includes(feature));
  if (unknown)
    throw new Breach("shape", `It supports "${unknown}", which is no feature. ${suggest(unknown, FEATURES)}`);
  checkSchema(plugin);
  return registry;
}
