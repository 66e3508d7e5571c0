import { readFileSync } from "node:fs";
import { createRegistry, createRiver, type Policy } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { decide, limitValues, measure, simulate, type Year } from "@headrace/simulator";
import { createStudy, parseStudy, solveStudy } from "@headrace/study";
import { expect, test } from "vitest";

const registry = createRegistry(standardPlugins);
const study = (definition) => createStudy({ version: 2, ...definition }, { registry });
const example = (name) =>
  parseStudy(readFileSync(new URL(`../../../examples/${name}.yaml`, import.meta.url)), { registry });

const TRAVEL = {
  steps: 4,
  dams: [
    {
      name: "upper",
      storage: { max: 6, initial: 6 },
      release: { max: 3 },
      gates: 2,
      production: 2,
      downstream: "lower",
      delay: 1.25,
    },
    {
      name: "lower",
      storage: { max: 30, initial: 0 },
      release: { max: 1 },
      production: 5,
      finalValue: { use: "linear", value: 7 },
    },
  ],
  links: [{ name: "canal", from: "upper", to: "lower", max: 1, min: 0.75, shortageCost: 1, production: 3, delay: 1 }],
  inflows: { values: { upper: Array(4).fill([3, 9]), lower: 0 } },
  prices: { values: 10 },
};

const fixed = (problem, orders): Policy => ({ problem, start: () => 0, remember: () => 0, decide: () => orders });
const ORDERS = Object.assign([2, 1], { gates: [1, 0], links: [0.5] });

test("a simulation carries the water under way, and gives the energy of dams and links", async () => {
  const policy = fixed(study({ ...TRAVEL, inflows: { values: { upper: 3.5, lower: 0 } } }).problem, ORDERS);
  const { dams, links, gain } = await simulate(policy, { scenarios: 2 });
  // Of the 3 hm3 that leave the dam, 2.25 arrive a step later and the rest after two. The canal's 0.5 take a step.
  expect(dams[1].storage.map(({ mean }) => mean)).toEqual([0, 0, 1.75, 4.25, 6.75]);
  expect([dams[0].energy[0].mean, dams[0].gates[0].p50, links[0].flow[0].mean, links[0].energy[0].mean]).toEqual([
    4, 1, 0.5, 1.5,
  ]);
  expect(links[0].shortage).toMatchObject({ probability: 1, mean: 1 });
  const expected = 4 * (40 + 15 - 0.25) + 3 * 50 + 7 * (6.75 + 3.5 + 0.75);
  expect(gain.mean).toBeCloseTo(expected, 9);
  expect((await measure(policy)).objective).toBeCloseTo(expected, 9);
});

test.each([{}, { decide: "before-inflow" }])(
  "a decision finds the water under way in the past steps (%o)",
  async (timing) => {
    const { problem } = study({ ...TRAVEL, ...timing });
    const policy = fixed(problem, ORDERS);
    const years: Year[] = [];
    await simulate(policy, { scenarios: 6, onYear: (year) => years.push(year) });
    for (const { steps } of years) {
      const rows = steps.map(({ dams, links }) => ({
        storage: dams.map(({ before }) => before),
        inflow: dams.map(({ inflow }) => inflow),
        release: dams.map(({ release }) => release),
        spill: dams.map(({ spill }) => spill),
        links: links.map(({ flow }) => flow),
      }));
      const question = { step: 3, storage: rows[3].storage, inflow: rows[3].inflow, price: 10 };
      const decision = decide(policy, question, { past: rows.slice(1, 3) });
      expect(decision.dams[1].storage).toBeCloseTo(steps[3].dams[1].storage, 9);
      expect(decide(policy, { ...question, storage: [...question.storage, ...steps[2].underWay] })).toEqual(decision);
      const told = (changes) => () =>
        decide(policy, question, { past: rows.slice(1, 3).map((row) => ({ ...row, ...changes })) });
      expect(told({ spill: undefined })).toThrow(/needs the spill of "upper" in step 1/);
      expect(told({ links: undefined })).toThrow(/needs the flow of the link "canal" in step 2/);
      expect(() => decide(policy, question, { past: [rows[2]] })).toThrow(/steps 1 to 2.*--history/);
    }
  },
);

test("a decision has every gate and link by block, and its alternatives keep them", () => {
  const { problem } = example("pumped-storage");
  const orders = Object.assign([2, 1], { gates: [0, 0.5], links: [2.4] });
  const question = { step: 0, storage: [4, 6], inflow: [0, 1], price: 30 };
  const { dams, links, blocks } = decide(fixed(problem, orders), question);
  expect(dams[0].blocks.map(({ release }) => release)).toEqual([2, 0, 0]);
  expect(dams[1].gates).toBe(0.5);
  expect(links[0].energy).toBeCloseTo(-28.8, 9);
  expect(links[0].blocks.reduce((sum, { flow }) => sum + flow, 0)).toBeCloseTo(2.4, 9);
  expect(blocks.reduce((sum, { energy }) => sum + energy, 0)).toBeCloseTo(18 + 2 - 28.8, 9);
  const idle = createRiver(problem).advance(
    question,
    Object.assign([2, 0], { gates: orders.gates, links: orders.links }),
  );
  expect(dams[1].alternatives[0]).toMatchObject({ release: 0, storage: idle.dams[1].storage, spill: 0.5 });
});

test("a target needs no inflow, and a market with one price needs none", () => {
  const lake = { name: "lake", storage: { max: 1, initial: 0 }, release: { max: 10 }, production: 1 };
  const { problem } = study({
    steps: 1,
    decide: "target",
    dams: [lake],
    inflows: { values: { lake: [[2, 14]] } },
    prices: { values: 50 },
  });
  const [advice] = decide(fixed(problem, [10]), { step: 0, storage: [0], price: 50 }).dams;
  expect(advice).toMatchObject({ release: 10, released: 6, gain: 300, limit: "turbines" });
  expect(() => decide(fixed(problem, [10]), { step: 0, storage: [0] })).toThrow(/--price/);
  const thermal = fixed(example("thermal-valley").problem, [10, 5]);
  expect(decide(thermal, { step: 0, storage: [22, 5], inflow: [1, 0] }).dams[0].gain).toBe(-30 * 18);
});

const LAKE = {
  steps: 6,
  grid: 0.25,
  inflows: { values: { lake: Array(6).fill([0.25, 1.5, 2.75, 4.5, 7.25, 11]) } },
  prices: { values: [20, 60, 35, 80, 25, 50].map((price) => [0.7 * price, 1.3 * price]) },
};

test.each([
  ["the grid", { solver: { use: "exact" } }],
  ["releases that come first", { solver: { use: "exact" }, decide: "before-inflow" }],
  ["true volumes", { solver: { use: "sddp", iterations: 40 } }],
])("what a limit is worth by a policy's values is what solving again finds, on %s", async (_, more) => {
  const solve = (storage, turbines) => {
    const lake = { name: "lake", storage: { max: storage, initial: 6 }, release: { max: turbines }, production: 1 };
    return solveStudy(study({ ...LAKE, ...more, dams: [lake] }));
  };
  const solved = await solve(12, 6);
  // An estimated objective rules out solving again.
  const { limits } = await limitValues(
    { ...solved, summary: { ...solved.summary, standardError: 1 } },
    { scenarios: 600 },
  );
  expect(limits.map(({ kind, solvedAgain }) => [kind, solvedAgain])).toEqual([
    ["turbines", undefined],
    ["storage", undefined],
  ]);
  for (const [index, raised] of [await solve(12, 6.25), await solve(12.25, 6)].entries()) {
    const slope = (raised.summary.bound - solved.summary.bound) / 0.25;
    expect(Math.abs(limits[index].value.mean / slope - 1)).toBeLessThan(
      0.1 + (3 * limits[index].value.standardError) / slope,
    );
  }
});

test("a small study is solved again, for what a pump is worth in the one block that it fills", async () => {
  const solved = await solveStudy(
    study({
      steps: 1,
      dams: [
        { name: "upper", storage: { max: 50, initial: 0 }, release: { max: 4 }, production: 9, downstream: "lower" },
        { name: "lower", storage: { max: 50, initial: 20 }, release: { max: 0 }, production: 0 },
      ],
      links: [{ name: "pump", from: "lower", to: "upper", max: 4, production: -12 }],
      inflows: { values: { upper: 0, lower: 0 } },
      prices: {
        values: 10,
        blocks: [
          { share: 0.75, factor: 2 },
          { share: 0.25, factor: 0.5 },
        ],
      },
    }),
  );
  const { limits } = await limitValues(solved, { scenarios: 2 });
  const pump = limits.find(({ kind }) => kind === "pump");
  // A quarter of one more hm3 is pumped at 5 and sold at 20.
  expect(pump).toMatchObject({ binding: { mean: 1 }, solvedAgain: true });
  expect(pump.value.mean).toBeCloseTo(0.25 * (9 * 20 - 12 * 5), 2);
  expect(limits.find(({ kind }) => kind === "turbines")).toMatchObject({ binding: { mean: 0 }, value: { mean: 0 } });
});

test("where releases come first, a loss counts the links and the water under way", async () => {
  const { policy } = await solveStudy(study({ ...TRAVEL, decide: "before-inflow" }));
  const { dams } = decide(policy, { step: 3, storage: [4, 0, 2, 0, 0, 0], price: 10 });
  // Only the water under way feeds the lower plant, whose 1 hm3 earns 50 now, or 7 if it is kept.
  expect(dams[1].release).toBe(1);
  expect(dams[1].alternatives[0]).toMatchObject({ release: 0, loss: expect.closeTo(50 - 7, 6) });
});
