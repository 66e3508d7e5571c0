import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createRegistry, HeadraceError, type Plugin, type Registry } from "@headrace/core";
import { isRecord } from "../definition";
import { digests } from "../fingerprints";
import { digestOf } from "./digest";
import { locateModule } from "./locate-module";

/** By file, so that a module named twice gives the same plugins. */
const modules = new Map<string, Promise<Record<string, unknown>>>();
const origins = new WeakMap<Plugin, string>();

const isPlugin = (value: unknown): value is Plugin => isRecord(value) && "kind" in value;

async function importFile(file: string): Promise<Record<string, unknown>> {
  if (!/\.[cm]?ts$/.test(file)) {
    try {
      return await import(pathToFileURL(file).href);
    } catch (error) {
      // Node finds these two while it links the modules, before any of their code has run.
      const { code, message = "" } = (error ?? {}) as NodeJS.ErrnoException;
      const lacksCore = code === "ERR_MODULE_NOT_FOUND" && /^[^']*'[^']*@headrace[/\\]core/.test(message);
      const importsTypeScript = code === "ERR_UNKNOWN_FILE_EXTENSION" && /"\.[cm]?ts"/.test(message);
      if (!lacksCore && !importsTypeScript) throw error;
    }
  }
  return (await import("./transpile")).importTranspiled(file);
}

function whyNotLoaded(error: unknown): string {
  const { code = "", message = String(error) } = (error ?? {}) as NodeJS.ErrnoException;
  const reason = `${message}`
    .split("\nRequire stack")[0]
    .replace(/\s+/g, " ")
    .replace(/[. ]+$/, "");
  return `${reason}.${/MODULE_NOT_FOUND$/.test(code) ? " Install what it imports, in its folder." : ""}`;
}

function exportCure(module: Record<string, unknown>): string {
  const named = Object.keys(module).find((key) => key !== "default" && isPlugin(module[key]));
  return named ? `Add \`export default ${named}\`.` : "Make one with a helper such as `defineConstraint`.";
}

/**
 * Imports a module whose default export is a plugin or a list of them. This runs its code.
 * A path or a package name is looked for from each of `folders` in turn. No plugin may take the name of one in `known`,
 * unless that yields.
 */
export async function loadPlugins(
  specifier: string,
  folders: readonly string[],
  known: readonly Plugin[] = [],
): Promise<Plugin[]> {
  const refuse = (what: string, cause?: unknown): never => {
    throw new HeadraceError("plugin", `The plugin "${specifier}" ${what}`, { cause });
  };
  const found = await Promise.all(folders.map((folder) => locateModule(specifier, folder)));
  const located = found.find((place) => place && "file" in place) ?? found.find(Boolean);
  if (!located) {
    const places = [...new Set(folders.map((folder) => resolve(folder)))].join(" or ");
    return refuse(`was not found from ${places}. Check its path, or install its package there.`);
  }
  if ("flaw" in located) return refuse(`cannot be loaded: ${located.flaw}`);

  const { file } = located;
  const loading = modules.get(file) ?? importFile(file);
  modules.set(file, loading);
  const module = await loading.catch((error) => {
    modules.delete(file);
    return refuse(`failed to load: ${whyNotLoaded(error)}`, error);
  });
  // A module compiled to CommonJS has its default export one level down.
  const exported = isRecord(module.default) && module.default.__esModule ? module.default.default : module.default;
  const plugins: unknown[] = [exported].flat(2);
  if (plugins.length === 0 || !plugins.every(isPlugin))
    return refuse(`must have a plugin, or a list of them, as its default export. ${exportCure(module)}`);

  try {
    createRegistry(plugins);
  } catch (error) {
    refuse(`cannot be used. ${(error as Error).message}`);
  }
  for (const plugin of plugins) {
    const { kind, name } = plugin;
    const twin = known.find((other) => other !== plugin && !other.yields && other.kind === kind && other.name === name);
    if (!twin) continue;
    const origin = origins.has(twin) ? `from ${origins.get(twin)}` : "which Headrace has already";
    refuse(`cannot be used. Its "${name}" has the name of another ${kind}, ${origin}. Rename it, or leave one out.`);
  }
  // A module is loaded once, so its digest is taken once.
  const fresh = plugins.filter((plugin) => !origins.has(plugin));
  const digest = fresh.length > 0 ? digestOf(file) : "";
  for (const plugin of fresh) {
    origins.set(plugin, file);
    digests.set(plugin, digest);
  }
  return plugins;
}

/** The files from which `loadPlugins` loaded a registry's plugins, so that another thread can load them again. */
export function pluginModules({ plugins }: Registry): string[] {
  return [...new Set(plugins.flatMap((plugin) => origins.get(plugin) ?? []))];
}
