import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { workbench } from "./harness";

const { path, run, succeed, json } = workbench();

function write(name, content) {
  mkdirSync(dirname(path(name)), { recursive: true });
  writeFileSync(path(name), typeof content === "string" ? content : JSON.stringify(content));
  return name;
}

const lake = { name: "lake", storage: { max: 20, initial: 10 }, release: { max: 8 }, production: 1 };
const base = { version: 1, steps: 4, grid: 1, dams: [lake], inflows: { values: { lake: Array(4).fill([0, 6]) } } };
const study = (name, more) => write(name, { ...base, prices: { values: [1, 2, 3, 1] }, ...more });
const valley = {
  dams: [
    { ...lake, downstream: "pond" },
    { ...lake, name: "pond" },
  ],
  inflows: { values: { lake: Array(4).fill([0, 6]), pond: Array(4).fill([0, 1]) } },
};

const plugin = (kind, body) =>
  `export default { kind: "${kind}", apiVersion: 1, name: "odd", description: "", ${body} };`;
const automaton = (next, more = "") =>
  plugin("constraint", `create: () => ({ initial: 0, next: ${next}, holds: (state) => state !== 1 }), ${more}`);
const sound = automaton("(state) => state");
const solver = (result, decide = "() => [0]") =>
  plugin(
    "solver",
    `supports: [], create: () => ({
      solve: async () => ({ policy: null, objective: 0, bound: 0, expectedGain: 0, standardError: 0, iterations: 1, constraints: [], ...${result} }),
      restore: (problem) => ({ problem, start: () => 0, remember: () => 0, decide: ${decide} }),
    })`,
  );
const constrained = { constraints: [{ use: "odd", name: "summer", probability: 0.5 }] };
const informed = { ...valley, solver: { use: "dadp", information: "odd" } };
const solved = { solver: { use: "odd" } };
const raise = '() => { throw new Error("boom"); }';

function refusal(...args) {
  const { status, stdout, stderr } = run(...args);
  expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: "" });
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

// biome-ignore format: a table
test.each([
  ["a missing module", undefined, {}, /odd\.json:1:\d+ {2}The plugin "\.\/odd\.mjs" was not found/],
  ["a missing import", 'import "./nowhere.mjs";', {}, /"\.\/odd\.mjs" failed to load: .*nowhere.*Install/],
  ["a throw on loading", 'throw "boom";', {}, /"\.\/odd\.mjs" failed to load: boom/],
  ["a wrong export", "export default () => 1;", {}, /"\.\/odd\.mjs" must have a plugin/],
  ["a named export", sound.replace("default", "const mine ="), {}, /"\.\/odd\.mjs".*`export default mine`/],
  ["a built-in name", sound.replace("odd", "tourist"), {}, /"\.\/odd\.mjs".*"tourist" has the name of another constraint/],
  ["another API", sound.replace("apiVersion: 1", "apiVersion: 2"), {}, /"\.\/odd\.mjs".*"odd" is written for plugin API 2/],
  ["a hidden option", automaton("(state) => state", 'options: { type: "object", properties: { dam: {} } }'), {}, /"odd" has an option.*`dam`/],
  ["endless growth", automaton("(state, { storage }) => 32 * state + storage"), constrained, /"summer", of the plugin "odd", has over 5,000 states/],
  ["a constraint that throws", automaton(raise), constrained, /constraint plugin "odd" failed in `next`.*boom/],
  ["a state of NaN", automaton("() => NaN"), constrained, /constraint plugin "odd" gave the state NaN/],
  ["a share of NaN", plugin("criterion", "create: () => ({ onMiss: () => ({ earlier: NaN, later: 1 }) })"), { criterion: { use: "odd" }, constraints: [{ use: "tourist", min: 1, at: [1], probability: 0 }] }, /criterion plugin "odd" gave the shares NaN/],
  ["a gain of NaN", plugin("gain", "create: () => () => NaN"), { dams: [{ ...lake, gains: [{ use: "odd" }] }] }, /gain plugin "odd" gave NaN/],
  ["a signal of NaN", plugin("information", "create: () => ({ signal: () => NaN })"), informed, /information plugin "odd" gave NaN/],
  ["a fit that throws", plugin("information", `fit: ${raise}, create: () => ({ signal: () => 0 })`), informed, /information plugin "odd" failed: boom/],
  ["an objective of NaN", solver("{ objective: NaN }"), solved, /"odd" solver's result is not a finite number/],
  ["half a result", solver("{ constraints: undefined }"), solved, /solver plugin "odd" must give a list of `constraints`/],
])("%s is an error that names the plugin", (title, code, more, message) => {
  const folder = title.replaceAll(" ", "-");
  if (code) write(`${folder}/odd.mjs`, code);
  expect(refusal("solve", study(`${folder}/odd.json`, { plugins: ["./odd.mjs"], ...more }))).toMatch(message);
});

test("a policy that decides NaN is blamed on its solver", () => {
  write("nan.mjs", solver("{}", "() => [NaN]"));
  succeed("solve", study("nan.json", { plugins: ["./nan.mjs"], ...solved }), "--out", "nan.headrace");
  expect(refusal("simulate", "nan.headrace", "--plugin", "nan.mjs")).toMatch(/solver plugin "odd" gave NaN at step 0/);
});

test("two modules with one name are both named, and one module named twice is not a duplicate", () => {
  write("twice/a.ts", sound);
  write("twice/b.mjs", sound);
  const file = study("twice/study.json", { plugins: ["./a.ts", "../twice/a.ts"], ...constrained });
  succeed("validate", file, "--plugin", "twice/a.ts");
  expect(refusal("validate", file, "--plugin", "./b.mjs")).toMatch(/"\.\/a\.ts".*"odd".*from .*b\.mjs/);
});

test("--plugin looks beside the study first, for packages too", () => {
  write("near.mjs", "throw 1;");
  write("there/near.mjs", sound);
  write("there/node_modules/far/package.json", { name: "far", exports: "./far.mjs" });
  const file = study("there/study.json", constrained);
  succeed("validate", file, "--plugin", "./near.mjs");
  expect(refusal("validate", file, "--plugin", "far")).toMatch(/"far" cannot be loaded.*Build the package/);
  write("there/node_modules/far/far.mjs", sound);
  succeed("validate", file, "--plugin", "far", "--plugin", "./node_modules/far");
});

test("a file uses the core that is installed beside it, and otherwise the command's", () => {
  const code = `import { defineConstraint } from "@headrace/core";
    import { interpolate } from "@headrace/core/tables";
    const description: string = typeof interpolate;
    export default defineConstraint({ name: "odd", description, create: () => ({}) });`;
  write("bare/odd.ts", code);
  expect(succeed("plugins", "--plugin", "bare/odd.ts")).toContain("constraint odd: function");
  write("later/odd.ts", code.replace(/import { interpolate.*/, ""));
  write("later/node_modules/@headrace/core/package.json", { name: "@headrace/core", exports: "./index.mjs" });
  write(
    "later/node_modules/@headrace/core/index.mjs",
    'export const defineConstraint = (spec) => ({ ...spec, kind: "constraint", apiVersion: 2 });',
  );
  expect(refusal("plugins", "--plugin", "later/odd.ts")).toMatch(/"odd" is written for plugin API 2/);
});

describe("--no-plugins", () => {
  write("mark.mjs", `import { writeFileSync } from "node:fs"; writeFileSync("ran", ""); ${sound}`);
  study("marked.json", { plugins: ["./mark.mjs"] });

  test.each(["solve", "validate", "backtest", "frontier", "kernel", "plugins", "schema"])("stops %s", (command) => {
    const more = command === "kernel" ? ["--gain", "1", "--probability", "0.5"] : [];
    expect(refusal(command, "marked.json", "--no-plugins", ...more)).toMatch(/lists plugins \("\.\/mark\.mjs"\)/);
    expect(existsSync(path("ran"))).toBe(false);
  });

  test("lets a study without any through", () => {
    expect(json("validate", "marked.json", "--no-plugins", "--set", "plugins=[]").valid).toBe(true);
  });
});

test("an information plugin's options are listed, checked, given defaults and stored", () => {
  write(
    "wet.mjs",
    plugin(
      "information",
      `options: { type: "object", definitions: { hm3: { type: "number" } }, properties: { wet: { $ref: "#/definitions/hm3", default: 3 } } },
      create: (_, __, { wet }) => ({ signal: (_, __, [inflow]) => (wet === undefined ? NaN : Number(inflow > wet)) })`,
    ),
  );
  const file = study("wet.json", { plugins: ["./wet.mjs"], ...informed });
  const faulty = study("faulty.json", { plugins: ["./wet.mjs"], steps: -1 });
  expect(succeed("plugins", faulty)).toMatch(/information odd: \n {2}wet +Default: 3/);
  expect(succeed("schema", faulty)).toMatch(/"const": "odd"[\s\S]*"wet"/);
  expect(refusal("validate", file, "--set", "solver.information={use: odd, wet: no}")).toMatch(
    /solver\.information\.wet is "no"\. It must be a number/,
  );
  const { bound } = json("solve", file, "--out", "wet.headrace");
  expect(json("solve", file, "--set", "solver.information={use: odd, wet: 99}").bound).toBeGreaterThan(bound);
  expect(readFileSync(path("wet.headrace"), "latin1")).toContain('"information":{"use":"odd","wet":3}');
  expect(refusal("simulate", "wet.headrace")).toMatch(/needs the information "odd".*--plugin/);
});
