import { copyFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineConfig } from "tsup";
import { notices } from "./notices";
import { precompiledAjv } from "./precompile";

// Everything is bundled: loading many small files takes longer than solving a lake.
export default defineConfig({
  entry: { bin: "src/bin.ts", ajv: "src/ajv.ts", worker: "../../packages/threads/dist/worker.js" },
  format: "esm",
  target: "node20",
  clean: true,
  esbuildPlugins: [precompiledAjv, notices],
  // HiGHS looks for its WebAssembly beside the file that it is bundled into.
  async onSuccess() {
    const solver = createRequire(new URL("../../packages/solver-sddp/package.json", import.meta.url));
    copyFileSync(solver.resolve("highs/runtime"), "dist/highs.wasm");
  },
  minify: true,
  noExternal: [/./],
  removeNodeProtocol: false,
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
});
