// Releases a copy of the checkout to a registry on loopback, then uses the release as another team would.
import assert from "node:assert/strict";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exercise, importAll } from "./trial/exercise.mjs";
import { withRegistry } from "./trial/registry.mjs";
import { copyCheckout, emptyProject, step } from "./trial/steps.mjs";
import { inTemporaryFolder, pnpm, publishable, readJson, run } from "./workspace.mjs";

const PLUGIN = "round-trip-level";

const npm = (cwd, ...args) => run("npm", args, { cwd });
const versionsIn = (copy) => new Map(publishable(copy).map(({ manifest }) => [manifest.name, manifest.version]));

async function version(copy) {
  await npm(copy, "run", "version-packages");
  assert.deepEqual(
    readdirSync(join(copy, ".changeset")).filter((name) => name.endsWith(".md") && name !== "README.md"),
    [],
  );
}

async function install(copy, project, bin) {
  const versions = versionsIn(copy);
  await npm(project, "install", ...versions.keys());
  for (const [name, expected] of versions) {
    assert.equal(readJson(project, "node_modules", name, "package.json").version, expected, name);
  }
  assert.equal((await run(bin, ["--version"])).trim(), versions.get("@headrace/cli"));
  await importAll(publishable(copy), project);
}

/** The scaffold's study names its package. Away from the plugin's folder, only the published one answers to that. */
async function solveByPackageName(project, bin, plugin) {
  cpSync(join(plugin, "study.yaml"), join(project, "study.yaml"));
  const { objective, bound, constraints } = JSON.parse(
    await run(bin, ["solve", "study.yaml", "--json"], { cwd: project }),
  );
  assert.equal(constraints[0].name, PLUGIN);
  assert(objective > 0 && objective <= bound * (1 + 1e-9));
}

async function checkCompatibleChange(copy) {
  const before = versionsIn(copy);
  writeFileSync(join(copy, ".changeset/trial.md"), '---\n"@headrace/core": minor\n---\n\nA compatible change.\n');
  await version(copy);
  const changed = [...versionsIn(copy)].filter(([name, now]) => now !== before.get(name));
  assert.deepEqual(changed.map(([name]) => name).sort(), ["@headrace/cli", "@headrace/core"]);
  for (const [name, now] of changed) assert.equal(now.split(".")[0], before.get(name).split(".")[0], name);
}

await inTemporaryFolder((folder) =>
  withRegistry(join(folder, "registry"), async ({ url, connect }) => {
    const [copy, project, plugin] = ["copy", "project", PLUGIN].map((name) => join(folder, name));
    const bin = join(project, "node_modules/.bin/headrace");

    await step("copy the checkout", async () => {
      await connect(await copyCheckout(copy));
      await pnpm(["install", "--frozen-lockfile"], { cwd: copy });
    });
    await step("version", () => version(copy));
    await step(`build, and publish to ${url}`, () => npm(copy, "run", "release"));
    await step("install into an empty folder", async () => {
      await connect(emptyProject(project));
      await install(copy, project, bin);
    });
    await step("solve with the installed command", () => exercise(bin, project));
    await step("scaffold, build and test a plugin", async () => {
      await run(bin, ["plugin", "new", PLUGIN], { cwd: folder });
      await connect(plugin);
      await npm(plugin, "install");
      await npm(plugin, "run", "build");
      await npm(plugin, "test");
    });
    await step("publish the plugin, and solve with it by package name", async () => {
      const { name } = readJson(plugin, "package.json");
      await npm(plugin, "publish", "--registry", url);
      await npm(project, "install", name, "--registry", url);
      await solveByPackageName(project, bin, plugin);
    });
    await step("a compatible change of core releases only core and the command", () => checkCompatibleChange(copy));
  }),
);
