import { lstatSync, mkdirSync, rmSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, isAbsolute, join } from "node:path";
import { HeadraceError, type PluginKind } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { writeAtomically } from "@headrace/study/node";
import { paragraphs } from "../print/text";
import { packageFiles } from "./package";
import { pluginSource } from "./starters";
import { usage } from "./study";
import { findSupply } from "./supply";

const SINGLE_FILE = /\.(mjs|m?ts)$/;
const NAME = /^[a-z][a-z0-9]*([_-][a-z0-9]+)*$/;
const SCOPED = /^@[a-z0-9][a-z0-9._-]*\/[^/]+$/;

function refuse(file: string, message: string): never {
  throw new HeadraceError("invalid", [{ file, message }]);
}

function checkName(name: string, kind: PluginKind, target: string): void {
  if (/\.c?js$/.test(name)) refuse(target, "A single file's name must end in .mjs or .ts.");
  if (!NAME.test(name) || name.length > 100)
    refuse(target, "Give a name of small letters, digits and hyphens that starts with a letter, such as dry-spells.");
  if (standardPlugins.some((plugin) => plugin.kind === kind && plugin.name === name))
    refuse(target, `Headrace already has the ${kind} plugin "${name}". Give another name.`);
}

/** Makes the folders above a path, and refuses it if anything is there, even a broken link. */
function clearWay(path: string, folder = dirname(path)): void {
  let taken: boolean;
  try {
    taken = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
    if (!taken) mkdirSync(folder, { recursive: true });
  } catch (error) {
    refuse(path, `It cannot be made (${(error as NodeJS.ErrnoException).code}). Choose another place.`);
  }
  if (taken) refuse(path, "It already exists. Give another name, or move it first.");
}

async function writeSingleFile(file: string, kind: PluginKind): Promise<string> {
  const name = basename(file).replace(SINGLE_FILE, "");
  checkName(name, kind, file);
  clearWay(file);
  await writeAtomically(file, (write) => write(pluginSource(kind, name)));
  const module = isAbsolute(file) || /^\.\.?\//.test(file) ? file : `./${file}`;
  return paragraphs(
    `Wrote ${file}, the ${kind} plugin "${name}". It needs nothing installed. A study in this folder uses it with:`,
    usage(kind, name, module).replace(/^/gm, "  "),
  );
}

async function writePackage(target: string, kind: PluginKind, packages?: string | false): Promise<string> {
  const name = basename(target);
  const [folder, packageName] = SCOPED.test(target) ? [name, target] : [target, name];
  checkName(name, kind, target);
  if (isBuiltin(packageName) || ["typescript", "node_modules"].includes(packageName))
    refuse(target, "A package of that name would not be found. Give another name, or a scope: @team/NAME.");
  const supply = findSupply(packages);
  clearWay(folder, folder);
  try {
    for (const [path, text] of Object.entries(packageFiles({ kind, name, packageName }, supply))) {
      clearWay(join(folder, path));
      await writeAtomically(join(folder, path), (write) => write(text));
    }
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  const quoted = /^[\w./\\:-]+$/.test(folder) ? folder : `"${folder}"`;
  return paragraphs(
    `Wrote ${folder}, a package with the ${kind} plugin "${name}" in src/index.ts.\n${supply.note}`,
    ["Next:", `cd ${quoted}`, "npm install", "npm test", "headrace solve study.yaml"].join("\n  "),
  );
}

/** Writes a package or a single file, and gives what to tell the user. */
export async function scaffold(target: string, kind: PluginKind, packages?: string | false): Promise<string> {
  if (!SINGLE_FILE.test(target)) return writePackage(target, kind, packages);
  if (packages) refuse(target, "A single file needs nothing installed. Leave out --packages, or name a package.");
  return writeSingleFile(target, kind);
}
