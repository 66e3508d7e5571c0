import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { loadRegistry, loadStudy, pluginModules } from "@headrace/study/node";
import { afterAll, expect, test } from "vitest";

const folder = realpathSync(mkdtempSync(join(tmpdir(), "headrace-")));
afterAll(() => rmSync(folder, { recursive: true }));
const [study, module] = ["study.yaml", "pair.ts"].map((name) => join(folder, name));
const registry = createRegistry(standardPlugins);
writeFileSync(study, "plugins: [./pair.ts]");
writeFileSync(
  module,
  `import { defineGain } from "@headrace/core";
  export default ["a", "b"].map((name: string) => defineGain({ name, description: "", create: () => () => 0 }));`,
);

test("a study's plugins can be refused", async () => {
  await expect(loadStudy(study, { registry, plugins: false })).rejects.toMatchObject({
    code: "plugin",
    faults: [{ path: ["plugins"], line: 1 }],
  });
});

test("another thread loads the same plugins from their modules", async () => {
  expect(pluginModules(registry)).toEqual([]);
  const modules = pluginModules(await loadRegistry(study, { registry }));
  expect(modules).toEqual([module]);
  const worker = new Worker(
    `const { parentPort, workerData } = require("node:worker_threads");
    import("${new URL("../dist/node.js", import.meta.url)}")
      .then(({ loadPlugins }) => loadPlugins(workerData, ["."]))
      .then((plugins) => parentPort.postMessage(plugins.map(({ name }) => name)));`,
    { eval: true, workerData: modules[0] },
  );
  expect(await new Promise((resolve, reject) => worker.on("message", resolve).on("error", reject))).toEqual(["a", "b"]);
});
