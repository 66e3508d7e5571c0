import { createEngine, createRegistry, defineConstraint } from "@headrace/core";
import { createStudy } from "@headrace/study";
import { bruteForce, countedGain, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anyConstraint,
  example,
  holdsFor,
  refusal,
  registry,
  studyOf,
  trueFigures,
  weighted,
} from "../../../test/support";

const cases = fc.tuple(
  smallStudies({ constraint: anyConstraint(), constraints: 3 }),
  fc.array(fc.integer({ min: 0, max: 90 }), { minLength: 3, maxLength: 3 }),
);
const weightsFor = (problem, multipliers) => ({
  gain: 1,
  multipliers: multipliers.slice(0, problem.constraints.length),
  toll: 0,
});

test("a sweep finds the brute-force optimum, and evaluates its own policy exactly", () =>
  holdsFor(150, cases, async ([definition, multipliers]) => {
    const { problem } = studyOf(definition);
    const weights = weightsFor(problem, multipliers);
    const engine = createEngine(problem);
    await engine.sweep({ ...weights, multipliers: weights.multipliers.map((each) => 50 - each / 2) });
    const sweep = await engine.sweep(weights);
    expect(sweep.value).toBeCloseTo(
      bruteForce(problem, (year) => countedGain(problem, year) + weighted(weights.multipliers, year.held)),
      8,
    );
    expect(sweep.objective + weighted(weights.multipliers, sweep.probabilities)).toBeCloseTo(sweep.value, 8);
    const truth = trueFigures(engine.policy(engine.tables()));
    expect(sweep.expectedGain).toBeCloseTo(truth.expectedGain, 8);
    for (const [index, probability] of truth.probabilities.entries())
      expect(sweep.probabilities[index]).toBeCloseTo(probability, 10);
  }));

test("the SIMD and plain kernels give the same tables, bit for bit", () =>
  holdsFor(50, cases, async ([definition, multipliers]) => {
    const { problem } = studyOf(definition);
    const engines = [createEngine(problem), createEngine(problem, { kernel: "plain" })];
    const [simd, plain] = await Promise.all(engines.map((engine) => engine.sweep(weightsFor(problem, multipliers))));
    expect(engines.map(({ kernel }) => kernel)).toEqual(["simd", "plain"]);
    expect(simd).toEqual(plain);
    expect(engines[0].tables()).toEqual(engines[1].tables());
  }));

test("constraints with separate seasons add no states to one another", async () => {
  const seasons = [1, 2, 3, 4, 5, 6, 7, 8].map(
    (instant) => `{use: tourist, min: 30, at: [${instant}], probability: 0.5}`,
  );
  const { problem } = example("tourist", `constraints=[${seasons}]`);
  const engine = createEngine(problem);
  await engine.sweep({ gain: 1, multipliers: seasons.map(() => 1000), toll: 0 });
  expect(engine.tables().values.map((standings) => standings.length)).toEqual(new Array(12).fill(1));
});

test("an automaton that never stops growing is refused by name", async () => {
  const diary = defineConstraint({
    name: "diary",
    description: "Remembers everything.",
    create: () => ({
      initial: "",
      next: (state, { storage }) => `${state} ${storage}`,
      holds: (state) => state.includes("7"),
    }),
  });
  const definition = { ...example("tourist").definition, constraints: [{ use: "diary", probability: 0.5 }] };
  const { problem } = createStudy(definition, { registry: createRegistry([...registry.plugins, diary]) });
  expect((await refusal(() => createEngine(problem))).message).toMatch(/"diary" has over 5,000 states/);
});

test.each([
  [{ initial: { low: 0 }, next: (state) => Object.assign(state, { low: 1 }) }, /"odd" changes the state/],
  [{ initial: new Set(), next: (state) => state }, /"odd" has a state that is not JSON/],
])("an automaton that would be tabulated wrongly is refused (%#)", async (automaton, message) => {
  const odd = defineConstraint({
    name: "odd",
    description: "Odd.",
    create: () => ({ ...automaton, holds: () => true }),
  });
  const definition = { ...example("tourist").definition, constraints: [{ use: "odd", probability: 0.5 }] };
  const study = () => createStudy(definition, { registry: createRegistry([...registry.plugins, odd]) });
  expect((await refusal(() => createEngine(study().problem))).message).toMatch(message);
});
