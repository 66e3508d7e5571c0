// Every solver on studies with head, gain terms, minimum releases, regimes, discounts and either order of deciding.
import { measure, simulate } from "@headrace/simulator";
import { decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { bruteForce, countedGain, everyYear, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anyConstraint,
  criterionOf,
  example,
  expectHonest,
  holdsFor,
  refusal,
  registry,
  solveExample,
  solveIfFeasible,
  studyOf,
  trueFigures,
  weighted,
} from "./support";

const lakes = (constraint) => smallStudies({ real: true, steps: 2, constraint });
const valleys = (constraint) =>
  fc.oneof(...[2, 3].map((dams) => smallStudies({ real: true, dams, steps: 2, constraint })));
const rivers = (constraint) => fc.oneof(lakes(constraint), valleys(constraint));
const total = ({ gains }) => gains.reduce((a, b) => a + b);
const exactly = { use: "exact", randomize: true };

test("the exact solver's bound is brute force at its multipliers, and its lottery attains it", () =>
  holdsFor(
    75,
    fc.tuple(fc.oneof(rivers(anyConstraint(2)), smallStudies({ real: true })), fc.constantFrom("simd", "plain")),
    async ([definition, kernel]) => {
      const solved = await solveIfFeasible(studyOf(definition, { solver: { ...exactly, kernel } }));
      if (!solved) return;
      const { summary, policy } = solved;
      const multipliers = summary.constraints.map(({ multiplier }) => multiplier);
      const owed = summary.constraints.reduce((sum, { multiplier, required }) => sum + multiplier * required, 0);
      expectHonest(solved);
      expect(bruteForce(policy.problem, (year) => total(year) + weighted(multipliers, year.held)) - owed).toBeCloseTo(
        summary.bound,
        5,
      );
      expect(summary.objective).toBeCloseTo(summary.bound, 5);
    },
  ));

test("with gains at stake the figures are the policy's own, and the bound is over brute force", () =>
  holdsFor(
    40,
    fc.tuple(lakes(anyConstraint(2)), fc.constantFrom("compliant-gain", "staged-gain", "forfeit")),
    async ([definition, use]) => {
      const constraints = definition.constraints.map((constraint) => ({ ...constraint, probability: 0 }));
      const solved = await solveStudy(
        studyOf(definition, { constraints, criterion: criterionOf(use), solver: { gainPoints: 2000 } }),
      );
      const optimum = bruteForce(solved.policy.problem, (year) => countedGain(solved.policy.problem, year));
      expectHonest(solved);
      expect(solved.summary.bound).toBeGreaterThanOrEqual(optimum - 1e-7);
      expect(solved.summary.objective).toBeGreaterThanOrEqual(optimum - 0.2);
    },
  ));

test("viability brackets brute force", () =>
  holdsFor(40, fc.tuple(lakes(anyConstraint(2)), fc.integer({ min: -30, max: 90 })), async ([definition, gain]) => {
    const { summary, policy } = await solveStudy(
      studyOf(definition, { solver: { use: "viability", gain: gain + 0.013, gainStep: 0.01 } }),
    );
    const reaching = (least) => (year) => Number(year.held.every(Boolean) && total(year) >= least);
    const truth = trueFigures(policy);
    expect(summary.bound).toBeGreaterThanOrEqual(bruteForce(policy.problem, reaching(gain + 0.013)) - 1e-9);
    expect(summary.objective).toBeGreaterThanOrEqual(bruteForce(policy.problem, reaching(gain + 0.07)) - 1e-6);
    expect(summary.objective).toBeLessThanOrEqual(truth.mean(reaching(gain + 0.013)) + 1e-9);
    expect(summary.expectedGain).toBeCloseTo(truth.expectedGain, 7);
  }));

test("rule curves report their own figures, and with no level to hold they are optimal", () =>
  holdsFor(
    30,
    lakes(fc.record({ use: fc.constant("tourist"), min: fc.integer({ min: 1, max: 4 }), at: fc.constant([2]) })),
    async (definition) => {
      const solver = { use: "milestones" };
      const { summary, policy } = await solveStudy(studyOf(definition, { solver }));
      expect(summary.objective).toBeCloseTo(trueFigures(policy).objective, 7);
      expect(summary.ruleCurves.map(({ instant }) => instant)).toEqual([1, 2]);
      const free = await solveStudy(studyOf(definition, { solver, constraints: [] }));
      expect(free.summary.objective).toBeCloseTo(bruteForce(free.policy.problem, total), 7);
    },
  ));

test("DADP's policy <= brute force <= its bound, and a window over the whole river loses nothing", () =>
  holdsFor(
    35,
    fc.tuple(valleys(), fc.constantFrom(1, 2), fc.constantFrom("constant", "inflow", "storage")),
    async ([definition, window, information]) => {
      const solved = await solveStudy(studyOf(definition, { solver: { use: "dadp", window, information } }));
      const optimum = bruteForce(solved.policy.problem, total);
      expectHonest(solved);
      expect(solved.summary.bound).toBeGreaterThanOrEqual(optimum - 1e-7);
      if (window === definition.dams.length) expect(solved.summary.objective).toBeCloseTo(optimum, 6);
    },
  ));

test("a nested risk measure equals brute force, beside the policy's own mean", () =>
  holdsFor(
    40,
    fc.tuple(rivers(), fc.constantFrom(0.4, 1), fc.constantFrom(0.1, 0.66)),
    async ([definition, weight, worst]) => {
      const { summary, policy } = await solveStudy(studyOf(definition, { risk: { use: "cvar", weight, worst } }));
      expect(summary.objective).toBeCloseTo(bruteForce(policy.problem, total), 7);
      expect(summary.expectedGain).toBeCloseTo(trueFigures(policy).expectedGain, 7);
    },
  ));

const forEver = (definition) => ({
  ...definition,
  discount: 0.7,
  dams: definition.dams.map((dam) => ({ ...dam, finalValue: undefined })),
});

/** The same year many times over, written out. */
function unrolled(definition, years) {
  const stepwise = ["min", "max", "values", "weights", "transitions", ...definition.dams.map(({ name }) => name)];
  const repeat = (key, value) =>
    stepwise.includes(key) && Array.isArray(value) ? new Array(years).fill(value).flat() : value;
  return { ...JSON.parse(JSON.stringify(definition, repeat)), steps: years * definition.steps };
}

test("an endless horizon is the limit of a long one", () =>
  holdsFor(
    30,
    fc.tuple(rivers().map(forEver), fc.constantFrom(undefined, { use: "cvar", weight: 0.5, worst: 0.3 })),
    async ([definition, risk]) => {
      const endless = await solveStudy(studyOf(definition, { risk, horizon: "endless" }));
      const long = await solveStudy(studyOf(unrolled(definition, 30), { risk }));
      expect(endless.summary.objective).toBeCloseTo(long.summary.objective, 5);
      if (!risk) expect((await measure(endless.policy)).objective).toBeCloseTo(long.summary.objective, 5);
    },
  ));

const drying = (definition, evaporation) => definition.dams.map((dam) => ({ ...dam, evaporation }));

test("a whole hm3 of evaporation is solved as brute force solves it", () =>
  holdsFor(35, fc.tuple(rivers(), fc.constantFrom("exact", "exact", "dadp")), async ([definition, use]) => {
    // Tables know the storage before a step only up to what an almost empty lake has lost.
    const dams = drying(definition, 1).map((dam) => ({ ...dam, production: 2 }));
    const solved = await solveStudy(studyOf(definition, { dams, solver: { use } }));
    const optimum = bruteForce(solved.policy.problem, total);
    expectHonest(solved);
    if (use === "exact") expect(solved.summary.bound).toBeCloseTo(optimum, 6);
    else expect(solved.summary.bound).toBeGreaterThanOrEqual(optimum - 1e-7);
    if (dams.length === 1) expect(solved.summary.objective).toBeCloseTo(optimum, 6);
  }));

test("off the grid every release is possible, water balances, and the figures are those of true volumes", () =>
  holdsFor(
    45,
    fc.tuple(rivers(anyConstraint(2)), fc.constantFrom("exact", "dadp"), fc.constantFrom(0.7, 1.5)),
    async ([definition, use, grid]) => {
      const solved = await solveIfFeasible(
        studyOf(definition, { grid, dams: drying(definition, 0.3), solver: { use } }),
      );
      if (!solved) return;
      expectHonest(solved);
      const { policy } = decodePolicy(encodePolicy(solved), { registry });
      expect(everyYear(policy)).toEqual(everyYear(solved.policy));
      const onYear = ({ steps }) => {
        for (const { before, evaporation, inflow, arrivals, release, spill, storage } of steps.flatMap(
          ({ dams }) => dams,
        )) {
          expect(before - evaporation + inflow + arrivals - release - spill).toBeCloseTo(storage, 9);
        }
      };
      await simulate(policy, { scenarios: 5, onYear });
    },
  ));

test.each([
  ["markov-valley", [], 855, 1e-9],
  ["markov-valley", ["risk={use: cvar, weight: 0.5, worst: 0.66}"], 828.157, 5e-4],
  ["irrigation", [], 338.41645251, 1e-7],
  ["irrigation", ["dams.0.storage.initial=30"], 651.27787278, 1e-7],
])("%s %j has its published optimum, and simulation confirms its mean", async (name, settings, optimum, slack) => {
  const { summary, policy } = await solveExample(name, ...settings);
  expect(Math.abs(summary.objective - optimum)).toBeLessThan(slack);
  const { gain } = await simulate(policy);
  expect(Math.abs(gain.mean - summary.expectedGain)).toBeLessThan(4 * gain.standardError);
});

test.each([
  ["irrigation", "solver.use=dadp", /"dadp" solver cannot handle an endless horizon/],
  ["irrigation", "solver={use: viability, gain: 1}", /"viability" solver cannot handle an endless horizon/],
  ["hydro-thermal", "solver.use=milestones", /"milestones" solver cannot handle the "cvar" risk measure/],
])("%s with %s is refused by name", async (name, setting, message) => {
  const risk = name === "irrigation" ? [] : ["risk={use: cvar, weight: 1, worst: 0.5}"];
  expect((await refusal(() => solveStudy(example(name, setting, ...risk)))).message).toMatch(message);
});
