import { linkPrices } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { refusal, solveExample, studyOf } from "../../../test/support";

const dam = (name, rest) => ({ name, storage: { max: 50, initial: 4 }, release: { max: 50 }, production: 2, ...rest });

test("a link's price has its closed form, and its R² picks out the storage that drives it", async () => {
  // The upper dam has no turbines. The lower one sells all that it holds in the last step, where u earns 20 u - u^2.
  const { policy } = await solveStudy(
    studyOf({
      version: 1,
      steps: 2,
      grid: 1,
      dams: [dam("upper", { release: { max: 0 }, downstream: "lower" }), dam("lower", { wearCost: 1, arrivalCost: 3 })],
      inflows: { values: { upper: [[0, 5, 0, 5], 0], lower: [[0, 0, 2, 2], 0] } },
      prices: { values: [0, 10] },
    }),
  );
  const seen = new Set();
  const { links } = await linkPrices(policy, { scenarios: 400, onYear: (prices) => seen.add(prices[1][0]) });
  expect([...seen].sort((a, b) => a - b)).toEqual([6, 4].map((storage) => 20 - (2 * storage + 1) - 3));
  expect(links).toMatchObject([{ from: "upper", to: "lower" }]);
  expect(links[0].steps[0].rSquared).toEqual([null, null]);
  expect(links[0].steps[1].rSquared).toEqual([expect.closeTo(0, 1), expect.closeTo(1, 9)]);
});

test("a single dam has no links", async () => {
  expect((await refusal(async () => linkPrices((await solveExample("tourist")).policy))).message).toMatch(/no links/);
});
