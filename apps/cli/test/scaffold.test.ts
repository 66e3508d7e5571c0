import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { standardPlugins } from "@headrace/preset";
import { createTar } from "nanotar";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { bin, workbench } from "./harness";

const { path, run, succeed, json } = workbench();
const modules = fileURLToPath(new URL("../../../node_modules", import.meta.url));
const manifestOf = (folder) => JSON.parse(readFileSync(path(`${folder}/package.json`), "utf8"));
const node = async (cwd, ...args) => (await promisify(execFile)(process.execPath, args, { cwd: path(cwd) })).stdout;

describe("the package of every kind", () => {
  const kinds = [...new Set(standardPlugins.map(({ kind }) => kind))];
  const folderOf = (kind) => `linked/my-${kind}`;

  // One program builds them all, since nine compilers would each read the same declarations.
  beforeAll(async () => {
    mkdirSync(path("linked"));
    symlinkSync(modules, path("linked/node_modules"));
    await Promise.all(kinds.map((kind) => node(".", bin, "plugin", "new", folderOf(kind), "--kind", kind)));
    const config = JSON.parse(readFileSync(path(`${folderOf(kinds[0])}/tsconfig.json`), "utf8"));
    const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, path(folderOf(kinds[0])));
    const sources = kinds.map((kind) => path(`${folderOf(kind)}/src/index.ts`));
    const program = ts.createProgram(sources, { ...options, rootDir: undefined, outDir: undefined });
    const { diagnostics } = program.emit(undefined, (file, text) => {
      mkdirSync(file.replace(/src\/[^/]+$/, "dist"), { recursive: true });
      writeFileSync(file.replace(/src(\/[^/]+)$/, "dist$1"), text);
    });
    const faults = [...ts.getPreEmitDiagnostics(program), ...diagnostics];
    expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
  });

  test("is one of eleven", () => expect(kinds).toHaveLength(11));

  test.concurrent.each(kinds)("%s passes its tests, and solves its study", async (kind) => {
    // Fewer random studies keep this quick. The guide's own samples run one package as it is written.
    const tests = path(`${folderOf(kind)}/test/plugin.test.js`);
    writeFileSync(tests, readFileSync(tests, "utf8").replace("checkPlugin(plugin, {", "$& runs: 2,"));
    expect(await node(folderOf(kind), "--test", "--test-reporter=tap")).toMatch(/# pass [12]\n# fail 0/);
    const summary = JSON.parse(await node(folderOf(kind), bin, "solve", "study.yaml", "--json"));
    expect(summary.warnings).toEqual([]);
    expect(summary.gap).toBeLessThan(0.03);
    expect(readFileSync(path(`${folderOf(kind)}/study.yaml`), "utf8")).toContain(`use: my-${kind},`);
  });
});

test.each(["dry.mjs", "arid.ts"])("%s works with nothing installed, by the lines that are printed", (file) => {
  const lines = succeed("plugin", "new", file).split("\n\n")[1].replace(/^ {2}/gm, "");
  const lake = "{name: a, storage: {max: 80, initial: 60}, release: {max: 30}, production: 1}";
  const rest = `version: 1\nsteps: 3\ndams: [${lake}]\ninflows: {values: {a: 0}}\nprices: {values: [3, 2, 1]}\n`;
  writeFileSync(path("single.yaml"), rest + lines);
  // The 30 hm3 of the first step leave 10 for the second, and the last 20 go in the third.
  expect(json("solve", "single.yaml").objective).toBeCloseTo(30 * 3 + 10 * 2 + 20, 6);
});

test("Headrace's packages come from the clone, from ranges, or from tarballs with all that they need", () => {
  succeed("plugin", "new", "@team/near");
  expect(manifestOf("near").name).toBe("@team/near");
  expect(existsSync(`${manifestOf("near").devDependencies["@headrace/testkit"].slice(5)}/dist`)).toBe(true);

  expect(succeed("plugin", "new", "ranged", "--no-packages")).toContain("no public registry");
  const { version } = manifestOf("linked/node_modules/@headrace/core");
  expect(manifestOf("ranged").peerDependencies).toEqual({ "@headrace/core": `^${version}` });
  expect(manifestOf("ranged").devDependencies["@headrace/core"]).toBe(`^${version}`);

  mkdirSync(path("tarballs"));
  const pack = (name, version, dependencies = {}) => {
    const data = JSON.stringify({ name: `@headrace/${name}`, version, dependencies });
    const tarball = path(`tarballs/headrace-${name}-${version}.tgz`);
    writeFileSync(tarball, gzipSync(createTar([{ name: "package/package.json", data }])));
    return `file:${tarball}`;
  };
  pack("cli", "1.0.0");
  pack("core", "1.9.0");
  const core = pack("core", "1.10.0", { "@headrace/kernels": "^1.0.0", ajv: "^8.0.0" });
  const testkit = pack("testkit", "1.0.0");
  expect(run("plugin", "new", "packed", "--packages", "tarballs").stderr).toMatch(/no tarball of @headrace\/kernels/);
  const kernels = pack("kernels", "1.0.0");
  succeed("plugin", "new", "packed", "--packages", "tarballs");
  expect(manifestOf("packed").peerDependencies).toEqual({ "@headrace/core": "^1.10.0" });
  expect(manifestOf("packed").devDependencies).toEqual({
    "@headrace/core": core,
    "@headrace/kernels": kernels,
    "@headrace/testkit": testkit,
    typescript: expect.any(String),
  });
});

test.each([
  [/already exists/, "taken"],
  [/already exists/, "taken/mine.mjs"],
  [/cannot be made/, "taken/mine.mjs/more"],
  [/small letters/, 'taken/Dry "Spells"'],
  [/end in \.mjs or \.ts/, "taken/mine.js"],
  [/already has the constraint plugin "tourist"/, "taken/tourist"],
  [/choices are constraint, criterion/, "taken/new", "--kind", "rule"],
])("it refuses, and writes nothing: %s %s", (message, ...args) => {
  mkdirSync(path("taken"), { recursive: true });
  writeFileSync(path("taken/mine.mjs"), "mine");
  expect(run("plugin", "new", ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(path("taken"))).toEqual(["mine.mjs"]);
  expect(readFileSync(path("taken/mine.mjs"), "utf8")).toBe("mine");
});
