import { createRegistry, defineConstraint } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { decide, simulate } from "@headrace/simulator";
import { createStudy, solveStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyRule, bestOver, lakeWith, missOf, smallLakes } from "../../../test/licence";
import { holdsFor, refusal, studyOf } from "../../../test/support";

const terms = fc.constantFrom({ hard: true }, { cost: 3 }, { cost: 25 });
const rules = fc.array(
  fc.tuple(anyRule, terms).map(([rule, term]) => ({ ...rule, ...term })),
  { minLength: 1, maxLength: 2 },
);

test("hard rules and costs give the optimum of a plain recursion", () =>
  holdsFor(30, fc.tuple(smallLakes, rules, fc.boolean()), async ([lake, constraints, atStake]) => {
    const criterion = { use: atStake ? "compliant-gain" : "expected" };
    const { summary, policy } = await solveStudy(studyOf(lake, { constraints, criterion }));
    const [best] = bestOver(lake, constraints, (gain, held) => [atStake && held.includes(false) ? 0 : gain]);
    // The gain so far is rounded, so only then may the policy fall short of the bound.
    expect(summary.bound).toBeGreaterThan(best - 1e-6);
    expect(summary.objective).toBeLessThan(best + 1e-6);
    expect(summary.objective).toBeGreaterThan(best - (atStake ? 0.5 : 1e-6));
    const { gain } = await simulate(policy, { scenarios: 400 });
    expect(Math.abs(gain.mean - summary.expectedGain)).toBeLessThan(5 * gain.standardError + 1e-6);
  }));

test("`probability: most` gives the highest share, and the best gain among those that reach it", () =>
  holdsFor(40, fc.tuple(smallLakes, anyRule, rules), async ([lake, rule, others]) => {
    const constraints = [{ ...rule, probability: "most" }, others[0]];
    const { summary } = await solveStudy(studyOf(lake, { constraints }));
    const [share, gain] = bestOver(lake, constraints, (earned, [held]) => [Number(held), earned]);
    expect(summary.constraints[0].probability).toBeCloseTo(share, 8);
    expect(summary.objective).toBeCloseTo(gain, 5);
  }));

test("`probability: most` gives way to a probability that is required", async () => {
  const solveAt = (probability) =>
    solveStudy(
      studyOf(lakeWith(), {
        solver: { use: "exact", randomize: true },
        constraints: [
          { use: "level", min: 10, at: [4, 5], probability },
          { use: "flow", min: 2, probability: 0.8 },
        ],
      }),
    );
  const { summary } = await solveAt("most");
  const [level, flow] = summary.constraints.map(({ probability }) => probability);
  expect(flow).toBeGreaterThan(0.8 - 1e-9);
  expect((await refusal(() => solveAt(level + 1e-5))).code).toBe("infeasible");
  expect((await solveAt(level - 1e-8)).summary.objective / summary.objective).toBeCloseTo(1, 4);
});

test.each([
  [{ use: "level", min: 11.37, at: [3, 4, 5] }],
  [{ use: "ramp", of: "release", max: 0.83 }],
  [{ use: "flow", min: 2.21 }],
])("on true volumes, no release misses the hard rule %j by less", async (rule) => {
  const { policy } = await solveStudy(studyOf(lakeWith(0.13), { grid: 0.5, constraints: [{ ...rule, hard: true }] }), {
    draft: true,
  });
  let excess = 0;
  const onYear = ({ steps }) => {
    const past = steps.map(({ dams }) => dams[0]);
    for (const [step, { before, inflow }] of past.entries()) {
      const missAt = (release) => {
        const storage = Math.min(16, before + inflow - release);
        return missOf(rule, [...past.slice(0, step), { release, storage, spill: before + inflow - release - storage }]);
      };
      const misses = Array.from({ length: 201 }, (_, part) => missAt((Math.min(6, before + inflow) * part) / 200));
      excess = Math.max(excess, missAt(past[step].release) - Math.min(...misses));
    }
  };
  await simulate(policy, { scenarios: 150, onYear });
  expect(excess).toBeLessThan(1e-7);
});

test.each([["target"], ["before-inflow"]])(
  "under decide: %s a cost counts, and a hard rule is refused",
  async (timing) => {
    const solveWith = (term) =>
      solveStudy(
        studyOf(lakeWith(), {
          decide: timing,
          discount: 0.3,
          solver: { use: "exact" },
          constraints: [{ use: "flow", min: 3, ...term }],
        }),
      );
    const { summary, policy } = await solveWith({ cost: 200 });
    const { gain } = await simulate(policy, { scenarios: 4000 });
    expect(summary.constraints[0].probability).toBeLessThan(0.9);
    expect(Math.abs(gain.mean - summary.objective)).toBeLessThan(4 * gain.standardError);
    expect((await refusal(() => solveWith({ hard: true }))).message).toMatch(/"flow" is hard.*decide/);
  },
);

const ownRamp = defineConstraint({
  name: "own-ramp",
  description: "It keeps the last release as it is.",
  options: { type: "object" },
  create: () => ({
    initial: null,
    next: (last, { release }) =>
      last === false || (last !== null && Math.abs(release - last) > 1 + 1e-9) ? false : release,
    holds: (last) => last !== false,
  }),
});
const registry = createRegistry([...standardPlugins, ownRamp]);
const ramps = [[{ use: "ramp", of: "release", max: 1 }], [{ use: "own-ramp" }]];

test.each(ramps)("%j is kept after a past that is off the grid and off the policy", async (rule) => {
  const { policy } = await solveStudy(
    createStudy({ ...lakeWith(), constraints: [{ ...rule, probability: 1 }] }, { registry }),
  );
  for (const [price, release] of [
    [5, 0.9],
    [500, 2.9],
  ]) {
    const past = [
      [8, 1],
      [9, 1],
      [10, 1.9],
    ].map(([storage, out]) => ({ storage: [storage], inflow: [2], release: [out], price: 20 }));
    const { dams } = decide(policy, { step: 3, storage: [10.1], inflow: [2], price }, { past });
    expect(dams[0].release).toBeCloseTo(release, 9);
  }
});

test.each(ramps)("%j is refused by name where its states would not fit", async (rule) => {
  const study = { ...lakeWith(), grid: 0.01, solver: { use: "exact" }, constraints: [{ ...rule, probability: 0.9 }] };
  const { message } = await refusal(() => solveStudy(createStudy(study, { registry })));
  expect(message).toMatch(new RegExp(`"${rule.use}" has about 60\\d states.*grid`));
});
