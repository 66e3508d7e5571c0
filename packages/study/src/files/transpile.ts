// Loaded only for a plugin that Node cannot import as it is, since the compiler is slow to start.
import { dirname } from "node:path";
import * as core from "@headrace/core";
import * as tables from "@headrace/core/tables";
import { createJiti } from "jiti/static";
import { locatePackage } from "./locate-module";

/** Imports TypeScript or JavaScript. Where core is not installed beside the file, it gets the one that is running. */
export async function importTranspiled(file: string): Promise<Record<string, unknown>> {
  const installed = await locatePackage("@headrace/core", dirname(file));
  return createJiti(file, {
    fsCache: false,
    interopDefault: false,
    virtualModules: installed && "file" in installed ? {} : { "@headrace/core": core, "@headrace/core/tables": tables },
  }).import(file);
}
