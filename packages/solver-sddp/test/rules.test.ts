import { simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { studyOf } from "../../../test/support";

const lake = (name, rest) => ({ name, storage: { max: 10, initial: 6 }, release: { max: 6 }, production: 2, ...rest });
/** Nothing is random, and without a rule all 6 hm3 are sold at 50. */
const solved = async (rule, changes = {}) =>
  solveStudy(
    studyOf({
      version: 2,
      steps: 3,
      dams: [lake("a")],
      inflows: { values: { a: 0 } },
      prices: { values: [10, 50, 20] },
      constraints: [rule],
      solver: { use: "sddp" },
      ...changes,
    }),
  );

test.each(
  ["after-inflow", "before-inflow"].flatMap((decide) =>
    [
      [{ use: "ramp", max: 1.5, probability: 1 }, [1.5, 3, 1.5]],
      [{ use: "flow", min: 1, hard: true }, [1, 5, 0]],
      [{ use: "flow", min: 1, probability: "most" }, [1, 4, 1]],
      [{ use: "total", max: 2.5, during: { from: 0, to: 1 }, probability: 1 }, [0, 2.5, 3.5]],
      [{ use: "energy", min: 3, at: [0], cost: 41 }, [1.5, 4.5, 0]],
      [{ use: "energy", min: 3, at: [0], cost: 39 }, [0, 6, 0], 3 * 39],
      [{ use: "level", min: 2, at: [2], cost: 100 }, [0, 4, 2]],
    ].map(([rule, releases, fines = 0]) => [decide, rule, releases, fines]),
  ),
)("%s, %o gives the releases worked out by hand", async (decide, rule, releases, fines) => {
  const { summary, policy } = await solved(rule, { decide });
  const gain = 2 * (10 * releases[0] + 50 * releases[1] + 20 * releases[2]) - fines;
  const played = await simulate(policy, { scenarios: 2 });
  expect(played.dams[0].release.map(({ mean }) => mean)).toEqual(releases.map((release) => expect.closeTo(release, 3)));
  expect([summary.objective, played.gain.mean]).toEqual([expect.closeTo(gain, 1), expect.closeTo(gain, 1)]);
  expect(summary.bound).toBeGreaterThan(gain - 1e-6);
});

test("a rule over two lakes keeps the water where it earns least", async () => {
  const rule = { use: "level", dams: ["a", "b"], min: 5, at: [3], probability: 1 };
  const { summary } = await solved(rule, {
    dams: [lake("a"), lake("b", { production: 1 })],
    inflows: { values: { a: 0, b: 0 } },
  });
  expect(summary.objective).toBeCloseTo(50 * (2 * 6 + 1), 1);
  expect(summary.constraints[0].probability).toBe(1);
});

test("two rules that only just fit together are both met", async () => {
  const constraints = [
    { use: "flow", min: 1, at: [0], probability: 1 },
    { use: "level", min: 5, at: [1], probability: 1 },
  ];
  const { summary } = await solved(undefined, { constraints, prices: { values: [10, 11, 10] } });
  expect(summary.constraints.map(({ probability }) => probability)).toEqual([1, 1]);
});
