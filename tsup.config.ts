import { existsSync } from "node:fs";
import { defineConfig } from "tsup";

/** Shared by every package: `src/index.ts` runs anywhere, and `src/node.ts` holds what needs Node. */
export default defineConfig({
  entry: ["src/index.ts", "src/node.ts", "src/tables.ts"].filter((entry) => existsSync(entry)),
  format: "esm",
  target: "es2022",
  dts: true,
  clean: true,
  removeNodeProtocol: false,
});
