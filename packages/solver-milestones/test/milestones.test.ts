import { simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import { example, holdsFor, refusal, solveExample, studyOf, trueFigures } from "../../../test/support";

const milestones = "solver.use=milestones";

test("the rule curve is the quantile, over every sequence of inflows, of the storage that is needed", async () => {
  const { summary } = await solveExample("tourist", milestones);
  const rows = example("tourist").definition.inflows.values.lake;
  let needed = [50];
  for (let instant = 6; instant >= 2; instant--) {
    needed = needed.flatMap((later) => rows[instant].map((inflow) => Math.max(instant === 6 ? 50 : 0, later - inflow)));
    expect(summary.ruleCurves[instant - 1].min).toBe(needed.toSorted((a, b) => a - b)[0.9 * needed.length - 1]);
  }
});

test("the policy never releases its way under the curve, and does not beat the optimum", async () => {
  const { summary, policy } = await solveExample("tourist", milestones);
  let crossed = 0;
  const onYear = ({ steps }) => {
    crossed += steps.filter(
      ({ step, dams: [{ storage, release }] }) => release > 0 && storage < summary.ruleCurves[step].min,
    ).length;
  };
  await simulate(policy, { scenarios: 3000, onYear });
  expect(crossed).toBe(0);
  expect(summary.objective).toBeLessThan(summary.bound);
});

test("a highest level gives an upper curve", async () => {
  const { summary } = await solveExample(
    "tourist",
    milestones,
    "constraints.0={use: maintenance, max: 24, at: [8], probability: 0.95}",
  );
  expect(summary.ruleCurves.slice(5, 9).map(({ max }) => max)).toEqual([80, 24 + 40 - 2, 24, 80]);
});

const at = fc.uniqueArray(fc.integer({ min: 1, max: 3 }), { minLength: 1 });
const level = fc.oneof(
  fc.record({ use: fc.constant("tourist"), min: fc.integer({ min: 1, max: 4 }), at }),
  fc.record({ use: fc.constant("maintenance"), max: fc.integer({ min: 1, max: 4 }), at }),
);

test("it reports the probability that it really reaches, and warns when that falls short", () =>
  holdsFor(100, smallStudies({ constraint: level }), async (definition) => {
    const { summary, policy } = await solveStudy(studyOf(definition, { solver: { use: "milestones" } }));
    const truth = trueFigures(policy);
    expect(summary.objective).toBeCloseTo(truth.objective, 8);
    expect(summary.objective).toBeLessThanOrEqual(summary.bound + 1e-6);
    for (const [index, { probability }] of summary.constraints.entries())
      expect(probability).toBeCloseTo(truth.probabilities[index], 9);
    const short = summary.constraints.some(({ probability, required }) => probability < required - 1e-9);
    expect(/short of/.test(summary.warnings.join())).toBe(short);
  }));

test.each([
  ["constraints.0={use: dry-spells, min: 30, tolerated: 2, probability: 0.5}", /needs fixed levels.*"dry-spells"/],
  ["criterion.use=staged-gain", /cannot handle the "staged-gain" criterion/],
])("%s is refused by name", async (setting, message) => {
  expect((await refusal(() => solveExample("tourist", milestones, setting))).message).toMatch(message);
});
