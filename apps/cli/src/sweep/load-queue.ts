import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { HeadraceError } from "@headrace/core";

const NAME = "@headrace/queue";

function locate(from: string): string[] {
  try {
    return [createRequire(from).resolve(NAME)];
  } catch {
    return [];
  }
}

/** The package is optional, so it is found as the command runs: beside the command, or else from the current folder. */
export async function loadQueue(): Promise<typeof import("@headrace/queue")> {
  const [file] = [import.meta.url, resolve("study")].flatMap(locate);
  const cure = `In this folder, run \`npm install CLONE/tarballs/*.tgz\`, or \`npm install ${NAME}\` if your team's registry has it. In a clone, run \`npm run setup\`.`;
  if (!file) throw new HeadraceError("invalid", `--queue needs the package ${NAME}, which is not installed. ${cure}`);
  return import(pathToFileURL(file).href).catch((cause) => {
    throw new HeadraceError("invalid", `${NAME} failed to load: ${cause.message.split("\n")[0]}. ${cure}`, { cause });
  });
}
