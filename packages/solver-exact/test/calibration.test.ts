import { simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { studyOf } from "../../../test/support";

/** Uneven values about each mean, from `1 / spread` to `spread` times it. */
const scattered = (means, count, spread) =>
  means.map((mean, step) =>
    Array.from({ length: count }, (_, index) => mean * spread ** Math.sin(1.7 * index + 2.9 * step)),
  );

// A small lake on a river that dries in summer, where a point of probability costs about 0.4% of the gain.
const lake = {
  version: 1,
  steps: 12,
  dams: [
    {
      name: "lake",
      storage: { min: 2, max: 20, initial: 10 },
      release: { max: 10.4 },
      production: 95,
      finalValue: { use: "shortfall", target: 10, weight: 4000 },
    },
  ],
  inflows: { values: { lake: scattered([7, 6, 5, 3.5, 2.3, 1.5, 1, 0.7, 0.7, 1.5, 3, 5], 20, 2.2) } },
  prices: { values: scattered([60, 55, 50, 50, 50, 90, 140, 150, 80, 70, 70, 70], 7, 2.5) },
  constraints: [{ use: "tourist", min: 16, at: [6, 7, 8], probability: 0.9 }],
};

test("a costly promise holds with little to spare, and halving the grid moves the gain by less than 0.1%", async () => {
  const coarse = await solveStudy(studyOf(lake));
  const fine = await solveStudy(studyOf(lake, { grid: coarse.summary.grid / 2 }));
  expect(Math.abs(fine.summary.objective / coarse.summary.objective - 1)).toBeLessThan(1e-3);
  for (const { summary } of [coarse, fine]) {
    expect(summary.gap).toBeLessThan(1.5e-3);
    expect(summary.constraints[0].probability).toBeGreaterThanOrEqual(0.9);
  }
  const [held] = (await simulate(coarse.policy, { scenarios: 30_000 })).constraints;
  expect(held.probability).toBeGreaterThan(0.9 - 2 * held.standardError);
});
