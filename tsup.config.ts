import { readFileSync } from "node:fs";
import { defineConfig } from "tsup";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));

/** Shared by every package: an export of `dist/NAME.js` is built from `src/NAME.ts`. */
export default defineConfig({
  entry: Object.values<{ default?: string }>(exports).flatMap(
    (target) => target.default?.replace(/^\.\/dist\/(.*)\.js$/, "src/$1.ts") ?? [],
  ),
  format: "esm",
  target: "es2022",
  // The declarations belong to scripts/declarations.mjs, which may be running.
  clean: ["!*.d.ts"],
  removeNodeProtocol: false,
});
