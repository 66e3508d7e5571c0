import { API_VERSION } from "../contracts/plugin";
import type { Plugin, PluginKind, PluginOf, Registry } from "../contracts/solver";
import { HeadraceError } from "../errors";
import { suggest } from "../wording";

const KINDS: readonly PluginKind[] = [
  "constraint",
  "criterion",
  "production",
  "gain",
  "evaporation",
  "final-value",
  "risk",
  "solver",
  "information",
  "memory",
  "market",
];

/** Options that a study's own keys would hide. */
function reservedOptions(plugin: Plugin): string[] {
  if (plugin.kind !== "constraint") return ["use"];
  return ["use", "name", "dam", "probability", ...(plugin.season === "own" ? [] : ["at", "during"])];
}

function flaw(plugin: Plugin): string | undefined {
  if (!KINDS.includes(plugin.kind)) return `has the kind "${plugin.kind}". ${suggest(String(plugin.kind), KINDS)}`;
  if (plugin.apiVersion === undefined) return "has no `apiVersion`. Make it with a helper such as `defineConstraint`.";
  if (plugin.apiVersion !== API_VERSION) {
    return `is written for plugin API ${plugin.apiVersion}, and this Headrace has API ${API_VERSION}. Install a version of it that matches.`;
  }
  if (typeof plugin.create !== "function") return "has no `create` function.";
  if (typeof plugin.description !== "string") return "has no `description`.";
  if (plugin.options && plugin.options.type !== "object") return 'needs `type: "object"` in its options schema.';
  if (plugin.kind === "solver" && !Array.isArray(plugin.supports)) return "has no `supports` list.";
  const hidden = reservedOptions(plugin).find((key) => Object.hasOwn(plugin.options?.properties ?? {}, key));
  return hidden && `has an option that it would never get: \`${hidden}\` is a key of the study's own. Rename it.`;
}

export function createRegistry(plugins: Iterable<Plugin>): Registry {
  const given = [...new Set(plugins)];
  const shadowed = given.filter(
    (plugin) =>
      plugin?.yields &&
      given.some((other) => !other?.yields && other?.kind === plugin.kind && other.name === plugin.name),
  );
  const all = given.filter((plugin) => !shadowed.includes(plugin));
  const byKey = new Map<string, Plugin>();
  for (const plugin of all) {
    if (typeof plugin?.name !== "string" || plugin.name === "") {
      throw new HeadraceError("plugin", "A plugin has no name. Make it with a helper such as `defineConstraint`.");
    }
    const key = `${plugin.kind} ${plugin.name}`;
    const reason = flaw(plugin) ?? (byKey.has(key) ? `has the name of another ${plugin.kind}. Rename one.` : undefined);
    if (reason) throw new HeadraceError("plugin", `The plugin "${plugin.name}" ${reason}`);
    byKey.set(key, plugin);
  }
  return {
    plugins: all,
    shadowed,
    list: <Kind extends PluginKind>(kind: Kind) =>
      all.filter((plugin): plugin is PluginOf<Kind> => plugin.kind === kind),
    find: <Kind extends PluginKind>(kind: Kind, name: string) => byKey.get(`${kind} ${name}`) as PluginOf<Kind>,
  };
}
