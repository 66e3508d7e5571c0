// Installs the command outside the checkout in each way that the README gives, and solves with it.
// The arguments choose among the ways; with none, all are tried. `tarballs` needs the packages built.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { exercise, importAll } from "./trial/exercise.mjs";
import { copyCheckout, emptyProject, step } from "./trial/steps.mjs";
import { inTemporaryFolder, pack, run } from "./workspace.mjs";

const gitUrl = async (folder) => `git+${pathToFileURL(await copyCheckout(join(folder, "repository")))}`;

async function installLocally(folder, specifiers) {
  const cwd = emptyProject(join(folder, "project"));
  await run("npm", ["install", ...specifiers], { cwd });
  await exercise(join(cwd, "node_modules/.bin/headrace"), cwd);
  return cwd;
}

async function installGlobally(folder, args) {
  const [cwd, prefix] = [emptyProject(join(folder, "studies")), join(folder, "global")];
  await run("npm", ["install", "--global", "--prefix", prefix, ...args], { cwd });
  await exercise(join(prefix, "bin/headrace"), cwd);
}

const ways = {
  async tarballs(folder) {
    const packages = await pack(join(folder, "tarballs"));
    const cwd = await installLocally(
      folder,
      packages.map(({ tarball }) => tarball),
    );
    await importAll(packages, cwd);
  },
  async "tarball-global"(folder) {
    const packages = await pack(join(folder, "tarballs"));
    await installGlobally(folder, [packages.find(({ manifest }) => manifest.bin?.headrace).tarball]);
  },
  git: async (folder) => installLocally(folder, [await gitUrl(folder)]),
  "git-global": async (folder) => installGlobally(folder, ["--install-links", await gitUrl(folder)]),
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ways);
for (const way of chosen) assert(Object.hasOwn(ways, way), `"${way}" is none of ${Object.keys(ways).join(", ")}.`);
for (const way of chosen) await step(`install and solve: ${way}`, () => inTemporaryFolder(ways[way]));
