import { readFileSync } from "node:fs";
import { createRegistry, defineConstraint, HeadraceError, schemas } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { createStudy, parseStudy, solveStudy } from "@headrace/study";
import { countedGain, everyYear } from "@headrace/testkit";
import fc from "fast-check";
import { expect } from "vitest";
import drawdown from "../examples/plugins/drawdown";
import drySpells from "../examples/plugins/dry-spells";
import forfeit from "../examples/plugins/forfeit";

/** With `drawdown`, one for each field of an observation that changes how the engine compiles a step. */
const flowLimits = Object.entries({
  "release-cap": ({ release }) => release,
  "spill-cap": ({ spill }) => spill,
}).map(([name, read]) =>
  defineConstraint({
    name,
    description: "A flow stays at or under `max`.",
    options: { type: "object", required: ["max"], properties: { max: schemas.volume } },
    create: ({ max }, { instants }) => ({
      initial: { held: true },
      next: ({ held }, step) => ({ held: held && (!instants.has(step.instant) || read(step) <= max) }),
      holds: ({ held }) => held,
    }),
  }),
);

export const registry = createRegistry([...standardPlugins, drySpells, drawdown, forfeit, ...flowLimits]);

/** A criterion by name, with `forfeit` taking part of the gains on either side of a miss. */
export const criterionOf = (use) => (use === "forfeit" ? { use, earlier: 0.6, later: 0.25 } : { use });

export const exampleText = (name) => readFileSync(new URL(`../examples/${name}.yaml`, import.meta.url), "utf8");
export const example = (name, ...set) => parseStudy(exampleText(name), { registry, set, file: `${name}.yaml` });
export const solveExample = (name, ...set) => solveStudy(example(name, ...set));
export const studyOf = (definition, changes = {}) => createStudy({ ...definition, ...changes }, { registry });

/** The error that some work ends in, which must be one fit for a user. */
export async function refusal(work) {
  const error = await (async () => work())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(HeadraceError);
  return error;
}

/** Undefined for a study whose constraints cannot be met. */
export const solveIfFeasible = (study) =>
  solveStudy(study).catch((error) => {
    if (error.code !== "infeasible") throw error;
  });

const whole = (min, max) => fc.integer({ min, max });

export function anyConstraint(steps = 3) {
  const at = fc.uniqueArray(whole(0, steps), { minLength: 1, maxLength: 3 });
  return fc.oneof(
    fc.record({ use: fc.constant("tourist"), min: whole(1, 4), at }),
    fc.record({ use: fc.constant("maintenance"), max: whole(1, 4), at }),
    fc.record({
      use: fc.constant("ecological"),
      spawning: fc.record({ at: fc.constantFrom([0], [1], [0, 1]), max: whole(2, 5) }),
      hatching: fc.record({
        at: fc.constantFrom([2], [2, steps]),
        min: fc.oneof(whole(1, 3), fc.constant("spawning")),
      }),
    }),
    fc.record({ use: fc.constant("dry-spells"), min: whole(2, 4), tolerated: whole(0, 2) }),
    fc.record({ use: fc.constantFrom("drawdown", "release-cap", "spill-cap"), max: whole(0, 1), at }),
  );
}

/** A seeded property test. FC_SEED and FC_RUNS explore further. */
export const holdsFor = (runs, arbitrary, check) =>
  fc.assert(fc.asyncProperty(arbitrary, check), {
    seed: Number(process.env.FC_SEED ?? 2013),
    numRuns: Number(process.env.FC_RUNS ?? runs),
  });

export const weighted = (multipliers, held) =>
  multipliers.reduce((sum, each, index) => sum + each * Number(held[index]), 0);

/** A policy's figures, from every year that it can live. */
export function trueFigures(policy) {
  const years = everyYear(policy);
  const mean = (read) => years.reduce((sum, year) => sum + year.weight * read(year), 0);
  const base = policy.problem.criterion.conditional ? mean(({ held }) => held.every(Boolean)) : 1;
  return {
    mean,
    objective: mean((year) => countedGain(policy.problem, year)) / base,
    expectedGain: mean(({ gains }) => gains.reduce((a, b) => a + b)),
    probabilities: policy.problem.constraints.map((_, index) => mean(({ held }) => held[index])),
  };
}

/** What a solver reports of its policy is what the policy does, and meets what was required. */
export function expectHonest({ summary, policy }) {
  const truth = trueFigures(policy);
  expect(summary.objective).toBeCloseTo(truth.objective, 7);
  expect(summary.expectedGain).toBeCloseTo(truth.expectedGain, 7);
  expect(summary.objective).toBeLessThanOrEqual(summary.bound + 1e-7);
  summary.constraints.forEach(({ probability, required }, index) => {
    expect(probability).toBeCloseTo(truth.probabilities[index], 9);
    expect(probability).toBeGreaterThanOrEqual(required - 1e-9);
  });
}
