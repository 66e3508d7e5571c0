import { compare, simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { refusal, studyOf } from "../../../test/support";

const calendar = { start: "2027-01-01", step: "month" };

/** Twelve years of four steps that wander slowly, each with the step before it. */
const recordOf = (level) => ({
  file: "record.csv",
  table: {
    ...calendar,
    years: Object.fromEntries(
      Array.from({ length: 12 }, (_, year) => [
        2001 + year,
        Array.from({ length: 5 }, (_, step) => level * (1 + Math.sin(year * 2.4 + step / 3))),
      ]),
    ),
  },
});

async function policyOf(changes = {}, level = 2) {
  const study = studyOf({
    version: 2,
    steps: 4,
    calendar,
    grid: 0.5,
    dams: [{ name: "pond", storage: { max: 4, initial: 2 }, release: { max: 3 }, production: 1 }],
    inflows: { records: { pond: recordOf(level) }, memory: changes.memory },
    prices: { values: [10, 12, 14, 20] },
    ...changes.study,
  });
  return (await solveStudy(study)).policy;
}

const scenarios = 2000;

test("policies with memory, without it, and from another record are compared in any order", async () => {
  const policies = [await policyOf(), await policyOf({ memory: "none" }), await policyOf({}, 3)];
  for (const first of policies) {
    const result = await compare([first, ...policies], { scenarios });
    expect(result.policies[0].gain.mean).toBeCloseTo((await simulate(first, { scenarios })).gain.mean, 9);
    // No policy beats the one that was solved for these years.
    for (const { gain } of result.policies)
      expect(gain.difference.mean).toBeLessThanOrEqual(3 * gain.difference.standardError);
  }
});

test("a policy is told the regime of its own limits, for inflow and price", async () => {
  const prices = { record: recordOf(10) };
  const policy = await policyOf({ study: { prices: { ...prices, memory: "normal-scores" } } }, 3);
  const { limits, priceLimits } = policy.problem.regimes;
  const band = (value, tops) => tops.filter((top) => value > top).length;
  const decide = (memory, situation) => {
    const { step, inflow, price, regime } = situation;
    expect(regime).toBe(3 * band(inflow[0], limits[step]) + band(price, priceLimits[step]));
    return policy.decide(memory, situation);
  };
  await compare([await policyOf({ study: { prices } }), { ...policy, decide }], { scenarios: 100 });
});

test.each([{}, { today: { step: 1, storage: { pond: 3 } } }])(
  "a policy that releases before the inflow earns what it does on its own years (%o)",
  async (study) => {
    const blind = await policyOf({ study: { ...study, decide: "before-inflow" } });
    const { gain } = (await compare([await policyOf({ study }), blind], { scenarios: 20_000 })).policies[1];
    const own = (await simulate(blind, { scenarios: 20_000 })).gain;
    expect(Math.abs(gain.mean - own.mean)).toBeLessThan(0.002 * own.mean);
  },
);

test("regimes that cannot be told, and plans from different steps, are refused", async () => {
  const even = [0.5, 0.5];
  const given = (names) => policyOf({ study: { regimes: { names, transitions: [even, even] } } });
  const [named, memory] = [await given(["low", "high"]), await policyOf()];
  const message = async (...policies) => (await refusal(() => compare(policies))).message;
  expect(await message(await policyOf({ memory: "none" }), named)).toMatch(/Put the policy with regimes first/);
  expect(await message(memory, named)).toMatch(/do not tell.*Put policy 2 first/);
  expect(await message(await given(["calm", "tight"]), named)).toMatch(/the first has calm, tight/);
  expect((await compare([named, memory], { scenarios: 10 })).policies).toHaveLength(2);
  const later = await policyOf({ study: { today: { step: 2, storage: { pond: 1 } } } });
  expect(await message(memory, later)).toMatch(/plans from step 2 .* the first plans the whole year/);
});
