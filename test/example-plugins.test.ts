import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createRegistry } from "@headrace/core";
import { simulate } from "@headrace/simulator";
import { parseStudy, solveStudy } from "@headrace/study";
import { checkPlugin, testConstraint } from "@headrace/testkit";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import bisection from "../examples/plugins/bisection";
import drawdown from "../examples/plugins/drawdown";
import drySpells from "../examples/plugins/dry-spells";
import forfeit from "../examples/plugins/forfeit";
import { exampleText, refusal, registry, solveExample } from "./support";

const whole = (min, max) => fc.integer({ min, max });
const share = fc.constantFrom(0, 0.3, 1);

// biome-ignore format: one year a list
test("dry spells counts the instants under the level, within its season", () => {
  const options = { min: 3, tolerated: 1 };
  testConstraint(drySpells, { options, holds: [[0, 3, 3, 3], [4, 2, 3, 5]], fails: [[4, 2, 5, 2]] });
  testConstraint(drySpells, { options: { ...options, at: [0, 3] }, holds: [[4, 2, 2, 2]], fails: [[2, 4, 4, 2]] });
});

// biome-ignore format: one year a list
test("drawdown limits each fall, whatever is released", () => {
  testConstraint(drawdown, {
    options: { max: 0.3 },
    holds: [[0.4, 0.1, 5], [4, { storage: 4, release: 3 }]],
    fails: [[4, 3.6, 5]],
  });
});

test.each([
  ["dry-spells", drySpells, fc.record({ min: whole(2, 4), tolerated: whole(0, 2) })],
  ["drawdown", drawdown, fc.record({ max: whole(0, 2) })],
  ["forfeit", forfeit, fc.record({ earlier: share, later: share })],
  ["bisection", bisection, {}],
])("%s conforms", (_, plugin, options) =>
  expect(checkPlugin(plugin, { options, runs: 4, seed: 2013 })).resolves.toBeUndefined(),
);

const constraints = ["use: dry-spells, min: 36, tolerated: 1", "use: drawdown, max: 12"];

test.each(
  constraints.flatMap((constraint) => [
    [constraint, "tourist", "use: exact"],
    [constraint, "tourist", "use: viability, gain: 200000, tolerance: 0.05"],
    [constraint, "three-dams", "use: dadp, window: 1, iterations: 10, scenarios: 80"],
  ]),
)("{%s} holds in %s under {%s} as often as is reported", async (constraint, name, solver) => {
  const dam = name === "tourist" ? "lake" : "dam1";
  const { summary, policy } = await solveExample(
    name,
    `constraints=[{${constraint}, dam: ${dam}, during: {from: 5, to: 7}, probability: 0.9}]`,
    `solver={${solver}}`,
  );
  const [{ probability, required, standardError }] = summary.constraints;
  const [simulated] = (await simulate(policy, { scenarios: 500 })).constraints;
  expect(probability).toBeGreaterThanOrEqual(required);
  expect(Math.abs(simulated.probability - probability)).toBeLessThan(0.05 + 4 * standardError);
});

test("forfeiting all that comes earlier is the staged gain", async () => {
  const [own, staged] = await Promise.all(
    ["forfeit, earlier: 1", "staged-gain"].map((use) =>
      solveExample("tourist", `criterion={use: ${use}}`, "constraints.0.probability=0", "solver={gainPoints: 20}"),
    ),
  );
  expect(own.summary.objective).toBe(staged.summary.objective);
});

test.each([
  ["grid=3", /multiple of `grid`/],
  ["constraints.0.probability=1", /at most 99.94%/],
  ["constraints.1={use: drawdown, max: 9, probability: 0.5}", /takes one constraint/],
])("bisection refuses %s", async (setting, message) => {
  const set = [setting, "solver.use=bisection"];
  const study = parseStudy(exampleText("tourist"), { registry: createRegistry([...registry.plugins, bisection]), set });
  expect((await refusal(() => solveStudy(study))).message).toMatch(message);
});

test("the assembled program finds the tourist lake's optimum", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const { argv } = process;
  onTestFinished(() => {
    process.argv = argv;
    log.mockRestore();
  });
  process.argv = [argv[0], "assemble.ts", fileURLToPath(new URL("../examples/tourist.yaml", import.meta.url))];
  await import("../examples/plugins/assemble");
  expect(log.mock.calls.join("\n")).toMatch(/bisection\n.*250,111.87\n.*250,136.18\n.*90.02%/);
});

test("the examples import only public entries, and neither the preset nor the command", () => {
  const folder = new URL("../examples/plugins/", import.meta.url);
  const imported = readdirSync(folder)
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) =>
      [...readFileSync(new URL(name, folder), "utf8").matchAll(/from "(.+)";/g)].map(([, from]) => from),
    );
  expect(imported).toContain("@headrace/core");
  expect(imported.filter((from) => !/^(node:.+|\.\/[\w.-]+|@headrace\/(?!preset|cli)[\w-]+)$/.test(from))).toEqual([]);
});
