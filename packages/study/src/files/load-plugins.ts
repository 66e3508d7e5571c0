import { existsSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { HeadraceError, type Plugin } from "@headrace/core";
import { isRecord } from "../definition";

const CURES: Record<string, string> = {
  ERR_MODULE_NOT_FOUND:
    " Install what it imports in its folder; for Headrace's own packages, `npm install CLONE/packages/core`.",
  ERR_UNKNOWN_FILE_EXTENSION: " Compile it to JavaScript first.",
};

async function locate(specifier: string, folder: string): Promise<string | undefined> {
  if (specifier.startsWith(".") || isAbsolute(specifier) || /\.[cm]?[jt]s$/.test(specifier)) {
    const path = resolve(folder, specifier);
    if (existsSync(path)) return pathToFileURL(path).href;
  }
  const { resolve: resolveImport } = await import("import-meta-resolve");
  try {
    const url = resolveImport(specifier, pathToFileURL(join(resolve(folder), "study")).href);
    return url.startsWith("file:") && existsSync(new URL(url)) ? url : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Imports a module whose default export is a plugin or a list of them. This runs its code.
 * A relative path or a package name is looked for from each of `folders` in turn.
 */
export async function loadPlugins(specifier: string, folders: readonly string[]): Promise<Plugin[]> {
  const refuse = (what: string, cause?: unknown): never => {
    throw new HeadraceError("plugin", `The plugin "${specifier}" ${what}`, { cause });
  };
  let url: string | undefined;
  for (const folder of folders) url ??= await locate(specifier, folder);
  if (!url) return refuse(`was not found from ${resolve(folders[0])}. Check its path, or install its package there.`);
  const module = await import(url).catch((error) =>
    refuse(`failed to load: ${error?.message ?? error}.${CURES[error?.code] ?? ""}`, error),
  );
  const plugins: unknown[] = [module.default].flat();
  if (plugins.length === 0 || !plugins.every((plugin) => isRecord(plugin) && "kind" in plugin)) {
    refuse(
      "must have a plugin, or a list of them, as its default export. Make one with a helper such as `defineConstraint`.",
    );
  }
  return plugins as Plugin[];
}
