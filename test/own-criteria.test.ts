// Criteria that no built-in one resembles, written on the public contract.
import { createRegistry, defineCriterion } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { simulate } from "@headrace/simulator";
import { createStudy, parseStudy, solveStudy } from "@headrace/study";
import { bruteForce, checkPlugin, everyYear, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import cautious from "../examples/plugins/cautious";
import { exampleText, holdsFor, refusal } from "./support";

const weighing = (name, weight) => defineCriterion({ name, description: name, create: () => ({ weight }) });
const misses = (held) => held.filter((holds) => !holds).length;
const halving = weighing("halving", (held) => 0.5 ** misses(held));
const registry = createRegistry([
  ...standardPlugins,
  cautious,
  halving,
  weighing("rising", (held) => 1 + misses(held)),
]);
const total = ({ gains }) => gains.reduce((a, b) => a + b);
const meanOf = (policy, read) => everyYear(policy).reduce((sum, year) => sum + year.weight * read(year), 0);

const level = fc.record({
  use: fc.constant("tourist"),
  min: fc.integer({ min: 2, max: 4 }),
  at: fc.constantFrom([1], [2], [1, 3]),
});
const free = smallStudies({ constraint: level }).map((study) => ({
  ...study,
  constraints: study.constraints.map((each) => ({ ...each, probability: 0 })),
}));
const solve = (study, criterion, solver) => solveStudy(createStudy({ ...study, criterion, solver }, { registry }));

test("a score of the year's total comes within its grid of the optimum of brute force", () =>
  holdsFor(25, free, async (study) => {
    const options = { target: 40, aversion: 2, fine: 15 };
    const { summary, policy } = await solve(study, { use: "cautious", ...options }, { gainPoints: 3000 });
    const score = (year) => {
      const net = total(year) - 15 * misses(year.held);
      return net < 40 ? 3 * net - 80 : net;
    };
    expect(summary).toMatchObject({ boundFor: "none", standardError: 0 });
    expect(summary.objective).toBeCloseTo(meanOf(policy, score), 7);
    expect(bruteForce(policy.problem, score) - summary.objective).toBeLessThan(0.3);
  }));

test("a weighted mean is the ratio that no policy of brute force beats", () =>
  holdsFor(25, free, async (study) => {
    const { summary, policy } = await solve(study, { use: "halving" });
    const weight = (year) => 0.5 ** misses(year.held);
    const ratio = meanOf(policy, (year) => weight(year) * total(year)) / meanOf(policy, weight);
    expect(summary.objective).toBeCloseTo(ratio, 7);
    const beyond = (toll) => bruteForce(policy.problem, (year) => weight(year) * (total(year) - toll));
    expect(beyond(summary.bound)).toBeLessThan(1e-6);
    expect(beyond(ratio)).toBeLessThan(0.5);
  }));

const tourist = (...set) => parseStudy(exampleText("tourist"), { registry, set });

test.each([["{use: cautious, target: 230000, aversion: 4}"], ["{use: halving}"]])(
  "simulating the tourist lake under %s finds what solving promised",
  async (criterion) => {
    const { summary, policy } = await solveStudy(tourist(`criterion=${criterion}`, "solver.gainPoints=60"));
    const { objective, constraints } = await simulate(policy, { scenarios: 20_000, seed: 3 });
    expect(Math.abs(objective.mean - summary.objective)).toBeLessThan(
      4 * Math.hypot(objective.standardError, summary.standardError),
    );
    expect(objective.standardError).toBeLessThan(0.02 * Math.abs(objective.mean));
    expect(constraints[0].probability).toBeGreaterThan(0.89);
  },
);

test.each([
  [["criterion.use=rising"], /"rising" gave the weight 2/],
  [["criterion={use: cautious, target: 1}", "solver.use=milestones"], /"milestones".*"cautious".*"exact"/],
  [
    ["criterion={use: cautious, target: 1}", "constraints=null", "risk={use: cvar, weight: 1, worst: 0.5}"],
    /cannot go with a risk/,
  ],
])("%j is refused", async (set, message) => {
  expect((await refusal(() => solveStudy(tourist(...set)))).message).toMatch(message);
});

test("both pass the conformance suite", async () => {
  await expect(checkPlugin(cautious, { options: { target: 30, fine: 5 }, runs: 6 })).resolves.toBeUndefined();
  await expect(checkPlugin(halving, { runs: 6 })).resolves.toBeUndefined();
});
