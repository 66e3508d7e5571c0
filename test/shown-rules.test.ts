// What the simulator, the back-test and the report make of rules.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { chartsOf, gather, headline } from "@headrace/report";
import { reportPage } from "@headrace/report/page";
import { decide, replay, simulate } from "@headrace/simulator";
import { createStudy, decodePolicy, encodePolicy, reliabilityCurve, solveStudy } from "@headrace/study";
import { loadPlugins } from "@headrace/study/node";
import { bruteForce, everyYear } from "@headrace/testkit";
import { expect, onTestFinished, test } from "vitest";
import { foresee } from "../packages/backtest/src/foresight";
import { refusal, registry, studyOf } from "./support";

const lake = {
  name: "lake",
  storage: { max: 8, initial: 4 },
  release: { max: 3 },
  production: 10,
  elevation: [
    [0, 400],
    [4, 410],
    [8, 414],
  ],
};
const base = {
  version: 2,
  steps: 3,
  grid: 1,
  dams: [lake],
  inflows: {
    values: {
      lake: [
        [0, 2],
        [0, 2],
        [0, 2],
      ],
    },
  },
  prices: { values: [5, 1, 4] },
};
const solved = (constraints, use = "sddp", changes = {}) =>
  solveStudy(studyOf(base, { constraints, solver: { use }, ...changes }));
const total = ({ gains }) => gains.reduce((sum, gain) => sum + gain);

test("results say how firmly each rule is asked for, and in what it is missed", async () => {
  const { summary, policy, study } = await solved([
    { use: "flow", min: 1, hard: true },
    { use: "energy", min: 25, cost: 0.5 },
    { use: "level", min: 1, at: [1], probability: "most" },
  ]);
  const demands = [
    { required: null, hard: true },
    { required: null, unitCost: 0.5, missUnit: "MWh" },
    { required: null, most: true },
  ];
  expect(summary.constraints).toMatchObject(demands);
  const simulation = await simulate(policy, { scenarios: 50 });
  expect(simulation.constraints).toMatchObject(demands);
  expect(simulation.constraints[1].misses.depth.max).toBeCloseTo(25, 6);
  expect(simulation.dams[0].metres[0].p50).toBe(410);
  const { message } = await refusal(() => reliabilityCurve(study, { constraint: 1, probabilities: [0.5] }));
  expect(message).toMatch(/"energy" has a cost.*`probability` in place of `cost`/);
});

test("a ramp's misses are measured after the year is lost", async () => {
  const { policy } = await solved([{ use: "ramp", max: 1, probability: 0 }], "exact", {
    inflows: { values: { lake: [0, 0, 2] } },
  });
  // The releases are 3, 0 and 3.
  const [{ misses }] = (await simulate(policy, { scenarios: 500 })).constraints;
  expect(misses).toMatchObject({ depth: { max: 2 }, length: { max: 2 } });
});

test("decide judges and charges each release by the true past", async () => {
  const { policy } = await solved([{ use: "ramp", of: "release", max: 1, cost: 100 }]);
  await policy.prepare();
  const past = [{ storage: [4], inflow: [2], release: [0.5], price: 5 }];
  const [dam] = decide(policy, { step: 1, storage: [5.5], inflow: [2], price: 1 }, { past }).dams;
  expect(dam.misses).toEqual([]);
  expect(dam.alternatives.at(-1)).toMatchObject({ release: 3, misses: ["ramp"], gain: 30 - 150, metres: 410.5 });
});

test("a rule over two lakes is measured on their sum", async () => {
  const { policy } = await solved([{ use: "level", dams: ["lake", "other"], min: 9, at: [1], cost: 1 }], "sddp", {
    dams: [lake, { ...lake, name: "other" }],
    inflows: { values: { lake: 0, other: 0 } },
  });
  const { constraints, gain } = await simulate(policy, { scenarios: 2 });
  expect(constraints[0].misses.depth.max).toBeCloseTo(9 - 2, 6);
  expect(gain.mean).toBeCloseTo(2 * (150 + 40) - 7, 6);
  expect(total(everyYear(policy)[0])).toBeCloseTo(gain.mean, 6);
});

test.each([
  [{ use: "flow", min: 2, cost: 15 }, true],
  [{ use: "ramp", max: 1, cost: 8 }, true],
  [{ use: "flow", min: 2, hard: true }, false],
])("foresight is held to %o", async (rule, fined) => {
  const { policy } = await solved([rule]);
  await policy.prepare();
  const inflows = [[0], [0], [0]];
  const [play] = replay(policy, { inflows, prices: [5, 1, 4] }, { draws: 2, seed: 1 }).plays;
  const { plan, optimal } = await foresee(policy, inflows, play, { registry, pause: () => undefined });
  expect(plan.gain).toBeGreaterThanOrEqual(play.gain);
  if (fined) {
    const known = studyOf(base, { constraints: [rule], solver: { use: "sddp" }, inflows: { values: { lake: 0 } } });
    expect([plan.gain, optimal]).toEqual([expect.closeTo(bruteForce(known.problem, total), 3), true]);
  } else {
    for (const { step, dams } of play.steps)
      expect(plan.steps[step].dams[0].release).toBeGreaterThanOrEqual(Math.min(2, dams[0].release) - 1e-6);
  }
});

test.each(["exact", "sddp"])("%s names the fewest rules that exclude each other, and when", async (use) => {
  const error = await refusal(() =>
    solved(
      [
        { use: "level", name: "bystander", max: 8, probability: 1 },
        { use: "flow", min: 1, probability: 1 },
        { use: "level", min: 2.5, probability: 1 },
      ],
      use,
    ),
  );
  expect(error.code).toBe("infeasible");
  expect(error.message).toMatch(
    /"flow" at the dam "lake", and "level" at the dam "lake", by instant 2\. These rules exclude/,
  );
  expect(error.message).not.toContain("bystander");
});

test("the report shows a rule's band, its misses and the gain without it", async () => {
  const rules = [
    { use: "flow", name: "<fish>", min: 2, cost: 15 },
    { use: "total", max: 6, at: [1, 2], probability: 0.5 },
  ];
  const data = await gather(await solved(rules), { scenarios: 100 });
  const [flow, quota] = data.policy.rules;
  expect(flow.bands).toMatchObject([{ label: "Release + spill", min: [2, 2, 2] }]);
  expect(quota.bands).toMatchObject([{ label: "Running total of release + spill", max: [null, null, 6] }]);
  expect(flow.misses.map(({ step }) => step)).toContain(1);
  expect(flow.without.mean).toBeCloseTo((await solved([rules[1]])).summary.expectedGain, 6);
  expect(headline(data).join(" ")).toContain("A miss costs 15 per hm3");
  expect(chartsOf(data).map(({ id }) => id)).toEqual(
    expect.arrayContaining(["rule-0-band-0", "rule-0-when", "rule-1-band-0"]),
  );
  const page = reportPage(data);
  expect(page).toMatch(/>410 m<.*Gain without it/s);
  expect(page).not.toMatch(/<fish>|NaN/);
});

test("a policy warns of a plugin whose files have changed, and not of one that has moved", async () => {
  async function registryWith(floor) {
    const folder = mkdtempSync(join(tmpdir(), "headrace-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "floor.ts"), `export const min = ${floor};`);
    writeFileSync(
      join(folder, "plugin.ts"),
      `import { defineConstraint } from "@headrace/core";
      import { min } from "./floor";
      export default defineConstraint({ name: "level", description: "A level.", options: { type: "object" },
        create: () => ({ limits: () => [{ of: { storage: 1 }, min }] }) });`,
    );
    return createRegistry([...standardPlugins, ...(await loadPlugins("./plugin.ts", [folder]))]);
  }
  const study = createStudy(
    { ...base, constraints: [{ use: "level", probability: 1 }] },
    { registry: await registryWith(2) },
  );
  const bytes = encodePolicy(await solveStudy(study));
  expect(decodePolicy(bytes, { registry: await registryWith(2) }).warnings).toEqual([]);
  expect(decodePolicy(bytes, { registry: await registryWith(1) }).warnings).toEqual([
    expect.stringMatching(/"level" has changed/),
  ]);
  expect(() => decodePolicy(bytes, { registry })).toThrow(/needs the constraint "level"/);
});
