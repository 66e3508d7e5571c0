import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** A module's file, or why what was found cannot be loaded. */
export type Located = { file: string } | { flaw: string };

const UNBUILT = "Build the package first, as with `npm run build`.";

const built = (file: string): Located =>
  existsSync(file) ? { file: realpathSync(file) } : { flaw: `its entry, ${file}, is not there. ${UNBUILT}` };

/** What `import` would find from a file in `folder`. */
export async function locatePackage(name: string, folder: string): Promise<Located | undefined> {
  const { resolve: resolveImport } = await import("import-meta-resolve");
  try {
    const url = resolveImport(name, pathToFileURL(join(resolve(folder), "study")).href);
    return url.startsWith("file:") ? built(fileURLToPath(url)) : undefined;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ERR_MODULE_NOT_FOUND" ? undefined : { flaw: `${message}.` };
  }
}

async function entryOf(folder: string): Promise<Located | undefined> {
  let manifest: { name?: string; exports?: unknown; main?: string };
  try {
    manifest = { ...JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) };
  } catch {
    return { flaw: `${folder} is a folder with no readable package.json. Name the plugin's file.` };
  }
  const { name, exports, main = "index.js" } = manifest;
  return name && exports ? locatePackage(name, folder) : built(resolve(folder, `${main}`));
}

/** Takes a file, a package's folder, or the name of a package that is installed in `folder` or above. */
export async function locateModule(specifier: string, folder: string): Promise<Located | undefined> {
  const path = resolve(folder, specifier);
  const local = async (): Promise<Located | undefined> => {
    if (!existsSync(path)) return undefined;
    return statSync(path).isDirectory() ? entryOf(path) : { file: realpathSync(path) };
  };
  if (specifier.startsWith(".") || isAbsolute(specifier)) return local();
  return /\.[cm]?[jt]s$/.test(specifier)
    ? ((await local()) ?? locatePackage(specifier, folder))
    : ((await locatePackage(specifier, folder)) ?? local());
}
