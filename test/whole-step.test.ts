// Every field of a step has the same value in every solver's tables, in simulation, and in the test kit's own model.
import { createRegistry, createRiver, defineConstraint, defineGain, defineProduction } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { measure } from "@headrace/simulator";
import { createStudy, solveStudy } from "@headrace/study";
import { bruteForce, everyYear, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectHonest, holdsFor, refusal, solveIfFeasible, trueFigures } from "./support";

const FIELDS = ["before", "inflow", "arrivals", "evaporation", "release", "spill", "shortage", "storage", "energy"];
const options = { type: "object", properties: { fields: { type: "array" }, under: { type: "number" } } };
const head = (name) => ({ name, description: name, options });

/** It tells every value of every field from its neighbours, so that any wrong field changes the optimum. */
const mix = (fields, step) =>
  fields.reduce((sum, field, index) => sum + Math.sin((index + 1.3) * step[field] + step.instant), 0);
const always = (name, holds) =>
  defineConstraint({
    ...head(name),
    create: (given) => ({ initial: true, next: (held, step) => held && holds(step, given), holds: (held) => held }),
  });

let calls = 0;
const registry = createRegistry([
  ...standardPlugins,
  always("mixed", (step, { fields, under }) => mix(fields, step) < under),
  defineGain({
    ...head("mixed"),
    create:
      ({ fields }) =>
      (step) =>
        9 * mix(fields, step),
  }),
  defineProduction({
    ...head("mixed"),
    create:
      ({ fields }) =>
      (release, step) =>
        release * (4 + mix(fields, step)),
  }),
  defineGain({
    ...head("seldom"),
    create: () => (step) => (step.storage === 3 && step.release === 1 ? 50 * step.inflow : 0),
  }),
  always("misspelt", (step) => !(step.levl < 8)),
  always("copying", (step) => JSON.parse(JSON.stringify({ ...step })).spill === 0),
  always("late", (step) => step.storage >= 0 && ++calls < 150),
  defineGain({ ...head("misspelt"), create: () => (step) => step.inflows ?? 0 }),
  defineProduction({ ...head("misspelt"), create: () => (release, step) => release * (step.head ?? 1) }),
  defineGain({ ...head("counting"), create: () => () => calls++ % 2 }),
  defineProduction({ ...head("random"), create: () => (release) => release + Math.random() }),
]);
const studyOf = (definition) => createStudy(definition, { registry });
const total = ({ gains }) => gains.reduce((a, b) => a + b);

const fields = fc.subarray(FIELDS, { minLength: 1, maxLength: 3 });
const reading = fc.record({ use: fc.constant("mixed"), fields });
const constraint = fc.record({ use: fc.constant("mixed"), fields, under: fc.constantFrom(0.2, 0.8) });

/** Real rivers with a whole hm3 of evaporation, which stays on the grid, and plugins that read some fields. */
function studies(dams, steps) {
  const plant = fc.record({
    gain: fc.option(reading),
    production: fc.option(reading, { freq: 2 }),
    evaporation: fc.constantFrom(0, 1, 2),
  });
  return fc
    .tuple(
      smallStudies({ dams, steps, constraint, constraints: 1, real: true }),
      fc.array(plant, { minLength: dams, maxLength: dams }),
    )
    .map(([study, plants]) => ({
      ...study,
      constraints: study.constraints.map((each) => ({ ...each, probability: each.probability / 2 })),
      dams: study.dams.map((dam, index) => {
        const { gain, production, evaporation } = plants[index];
        return { ...dam, evaporation, production: production ?? dam.production, gains: gain ? [gain] : dam.gains };
      }),
    }));
}

/** Undefined for the few mixes that are refused by name, and for constraints out of reach. */
const solved = (definition, solver) =>
  solveIfFeasible(studyOf({ ...definition, solver })).catch((error) => {
    if (!/reads? (the|an) inflow|only for some volumes/.test(error.message)) throw error;
  });

async function expectSimulated({ policy, summary }) {
  const simulated = await measure({ ...policy, score: undefined });
  expect(simulated.expectedGain).toBeCloseTo(summary.expectedGain, 6);
  expect(simulated.constraints[0].probability).toBeCloseTo(summary.constraints[0].probability, 9);
}

describe.each([
  ["a lake", 1, 3, 60],
  ["two dams", 2, 2, 50],
  ["three dams", 3, 2, 8],
])("on %s", (_, dams, steps, runs) => {
  test("exact finds the optimum of brute force, whatever its plugins read", () =>
    holdsFor(runs, studies(dams, steps), async (definition) => {
      const solution = await solved(definition, { use: "exact", randomize: true });
      if (!solution) return;
      const { problem } = solution.study;
      const [{ multiplier, required }] = solution.summary.constraints;
      const optimum = bruteForce(problem, (year) => total(year) + multiplier * (Number(year.held[0]) - required));
      expect(solution.summary.bound).toBeCloseTo(optimum, 4);
      expect(solution.summary.objective).toBeGreaterThan(
        optimum - 1e-3 * Math.max(1, Math.abs(optimum), multiplier) - 0.002 * multiplier,
      );
      expectHonest(solution);
      await expectSimulated(solution);
    }));

  test("the river plays every field as the test kit's model does", () =>
    holdsFor(runs / 2, studies(dams, steps), async (definition) => {
      const solution = await solved({ ...definition, constraints: [] }, { use: "exact" });
      if (!solution) return;
      const river = createRiver(solution.policy.problem);
      for (const { step, price, dams: expected } of everyYear(solution.policy).flatMap((year) => year.steps)) {
        const [storage, inflow, releases] = ["before", "inflow", "release"].map((field) =>
          expected.map((dam) => dam[field]),
        );
        river.advance({ step, price, storage, inflow }, releases).dams.forEach((dam, index) => {
          for (const field of [...FIELDS, "gain"]) expect(dam[field], field).toBeCloseTo(expected[index][field], 8);
          const { before, arrivals, evaporation, release, spill } = dam;
          expect(before + dam.inflow + arrivals - evaporation - release - spill).toBeCloseTo(dam.storage, 8);
        });
      }
    }));
});

test("dadp bounds the optimum of brute force, and one window of the whole river attains it", () =>
  holdsFor(12, studies(2, 2), async (given) => {
    const definition = { ...given, constraints: given.constraints.map((each) => ({ ...each, probability: 0 })) };
    const solution = await solved(definition, { use: "dadp" });
    if (!solution) return;
    const optimum = bruteForce(solution.study.problem, total);
    expect(solution.summary.bound).toBeGreaterThan(optimum - 1e-6);
    expect(solution.summary.objective).toBeLessThan(optimum + 1e-6);
    if (definition.dams.every(({ evaporation }) => evaporation === 0))
      expect(solution.summary.objective).toBeCloseTo(optimum, 6);
    expectHonest(solution);
  }));

test("viability brackets the best chance of brute force", () =>
  holdsFor(12, studies(1, 3), async (definition) => {
    const gain = 20.137;
    const solution = await solved(definition, { use: "viability", gain });
    if (!solution) return;
    const score = (year) => Number(total(year) >= gain && year.held[0]);
    const best = bruteForce(solution.study.problem, score);
    expect(solution.summary.bound).toBeGreaterThan(best - 0.01);
    expect(trueFigures(solution.policy).mean(score)).toBeGreaterThan(best - 0.01);
  }));

test("milestones with no level finds the optimum of brute force", () =>
  holdsFor(12, studies(1, 3), async (definition) => {
    const solution = await solved({ ...definition, constraints: [] }, { use: "milestones" });
    if (solution) expect(solution.summary.objective).toBeCloseTo(bruteForce(solution.study.problem, total), 6);
  }));

const lake = (dam = {}, changes = {}) => ({
  version: 1,
  steps: 3,
  grid: 1,
  dams: [{ name: "lake", storage: { max: 10, initial: 4 }, release: { max: 3 }, production: 1, ...dam }],
  inflows: {
    values: {
      lake: [
        [0, 2],
        [1, 5],
        [0, 3],
      ],
    },
  },
  prices: { values: 7 },
  ...changes,
});

test("a gain that reads the inflow only in a rare step is still solved exactly", async () => {
  const { summary, study } = await solveStudy(studyOf(lake({ gains: [{ use: "seldom" }] })));
  expect(summary.objective).toBeCloseTo(bruteForce(study.problem, total), 9);
  // Selling all the water earns 7 for each of the 9 hm3 that the turbines can take, at most.
  expect(summary.objective).toBeGreaterThan(63);
});

test("a step can be copied and written as JSON", async () => {
  const { summary } = await solveStudy(studyOf(lake({}, { constraints: [{ use: "copying", probability: 1 }] })));
  expect(summary.constraints[0].probability).toBe(1);
});

test.each([
  [
    lake({}, { constraints: [{ use: "misspelt", probability: 0.5 }] }),
    /constraint plugin "misspelt" reads `levl`.*inflow/,
  ],
  [lake({ gains: [{ use: "misspelt" }] }), /gain plugin "misspelt" reads `inflows`.*Did you mean "inflow"/],
  [lake({ production: { use: "misspelt" } }), /production plugin "misspelt" reads `head`/],
  [lake({ gains: [{ use: "counting" }] }), /gain plugin "counting" is impure/],
  [lake({ production: { use: "random" } }), /production plugin "random" is impure/],
])("a faulty plugin is refused before any solve (%#)", async (definition, message) => {
  expect(await refusal(() => studyOf(definition))).toMatchObject({
    code: "plugin",
    message: expect.stringMatching(message),
  });
});

test("a plugin that turns impure in the middle of a solve is caught", async () => {
  calls = 0;
  const study = studyOf(lake({}, { grid: 0.05, constraints: [{ use: "late", probability: 0.5 }] }));
  expect((await refusal(() => solveStudy(study))).message).toMatch(/"late" is impure/);
});
