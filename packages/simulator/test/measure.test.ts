import { measure, simulate } from "@headrace/simulator";
import { expect, test } from "vitest";
import { solveExample } from "../../../test/support";

const everyStep = (row) => JSON.stringify(Array(11).fill(row));
const REGIMES = [
  "regimes={names: [dry, wet], transitions: [[0.8, 0.2], [0.3, 0.7]]}",
  `inflows={regimes: {dry: {values: {lake: ${everyStep([2, 6, 12])}}}, wet: {values: {lake: ${everyStep([10, 16, 30])}}}}}`,
];

test.each([
  ["one policy", []],
  ["a lottery", ["solver.randomize=true"]],
  ["a study with regimes", REGIMES],
])("a lake's sample finds the exact figures of %s, with less error than independent years", async (_, set) => {
  const { summary, policy } = await solveExample("tourist", ...set);
  const sampled = await measure(policy, { scenarios: 16_000, budget: 0 });
  const plain = await simulate(policy, { scenarios: 16_000 });
  const [held] = sampled.constraints;
  expect(Math.abs(sampled.objective - summary.objective)).toBeLessThan(4 * sampled.standardError);
  expect(Math.abs(held.probability - summary.constraints[0].probability)).toBeLessThan(4 * held.standardError);
  expect(sampled.standardError).toBeLessThan(plain.gain.standardError / 4);
  expect(held.standardError).toBeLessThan(plain.constraints[0].standardError / 1.5);
});
