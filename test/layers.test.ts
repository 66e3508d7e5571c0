// The layout that docs/architecture.md describes.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));
const sources = ["packages", "apps"]
  .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name, "src")))
  .filter(existsSync)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith(".ts") && !file.includes("generated"))
  .map((file) => relative(root, file));
const text = (file) => readFileSync(join(root, file), "utf8");
const importsOf = (file) =>
  [...text(file).matchAll(/ from "(\.[^"]*)"/g)].map(([, path]) => `${join(dirname(file), path)}.ts`);
const imports = new Map(sources.map((file) => [file, importsOf(file).filter((other) => sources.includes(other))]));

test("no files import each other in a circle, not even for types", () => {
  const done = new Set();
  const circles = [];
  function visit(file, path) {
    if (path.includes(file)) return circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (!done.has(file)) for (const other of imports.get(file)) visit(other, [...path, file]);
    done.add(file);
  }
  for (const file of sources) visit(file, []);
  expect(sources.length).toBeGreaterThan(200);
  expect(circles).toEqual([]);
});

const LAYERS = ["model", "step", "contracts", "release-first", "grid", "run"];
const layerOf = (file) => LAYERS.indexOf(file.split("/")[3]);
const core = sources.filter((file) => file.startsWith("packages/core/") && layerOf(file) >= 0);

test("core's layers import only those before them", () => {
  const upwards = core.flatMap((file) =>
    imports.get(file).flatMap((other) => (layerOf(other) > layerOf(file) ? `${file} > ${other}` : [])),
  );
  expect(upwards).toEqual([]);
});

test("the model and the step know no grid", () => {
  const code = (file) => text(file).replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
  expect(core.filter((file) => layerOf(file) < 2 && /grid|lattice/i.test(code(file)))).toEqual([]);
});

test("nothing tests a solver's name but the migration of old files", () => {
  const testing = /solver(\.name|\.use)? [=!]== "/;
  expect(sources.filter((file) => !file.includes("compat") && testing.test(text(file)))).toEqual([]);
});
