import { backtest } from "@headrace/backtest";
import { persistenceOf, solveStudy } from "@headrace/study";
import { bruteForce, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { anyConstraint, holdsFor, refusal, solveIfFeasible, studyOf } from "../../../test/support";
import { wilson } from "../src/statistics";
import { pond, recordOf, tested } from "./pond";

// With 2 hm3 and the first inflow in hand, an hm3 sells for 10 now. Kept, it sells for 16 if the second step is dry,
// which it is in half of the years, and is otherwise lost. So the policy releases all that it can.
const YEARS = [
  [0, 0],
  [0, 9],
  [2, 0],
  [2, 9],
];

describe("a case worked by hand", () => {
  test("gives each year's gain, spill and foresight", async () => {
    const { years, gain, foresight, spill } = await tested(pond(YEARS));
    expect(years.map((year) => year.year)).toEqual([2001, 2002, 2003, 2004]);
    expect(years.map((year) => year.gain)).toEqual([20, 68, 46, 78]);
    expect(years.map((year) => year.spill)).toEqual([0, 2, 0, 3]);
    for (const [index, best] of [32, 68, 58, 78].entries()) expect(years[index].foresight.gain).toBeCloseTo(best, 2);
    expect(years[0].foresight.share).toBeCloseTo(20 / 32, 4);
    expect(years[0].trajectory.policy.steps.map(({ dams }) => dams[0].release)).toEqual([2, 0]);
    expect(years[0].trajectory.foresight.steps[1].dams[0].release).toBeCloseTo(2, 3);
    expect(years.every(({ drawn, standardError }) => drawn.length === 0 && standardError === 0)).toBe(true);
    expect(gain).toMatchObject({ mean: 53, promised: 53 });
    expect(foresight.share).toBeCloseTo(53 / 59, 4);
    expect(spill).toBe(1.25);
  });

  test("leaving a wet year out makes the policy keep its water", async () => {
    const { years } = await tested(pond(YEARS), { leaveOut: true, years: [2001, 2002], foresight: false });
    expect(years.map(({ gain, foresight }) => [gain, foresight])).toEqual([
      [20, undefined],
      [48, undefined],
    ]);
  });

  test("says by how much a level is missed, and foresight holds what the policy held", async () => {
    const constraints = [{ use: "tourist", min: 3, at: [1], probability: 0.5 }];
    const result = await tested(pond(YEARS, { constraints }));
    expect(result.years.map((year) => year.constraints[0].held)).toEqual([0, 0, 1, 1]);
    expect(result.years[0].constraints[0].miss).toEqual({ depth: 3, length: 1 });
    expect(result.years[3].foresight.gain).toBeCloseTo(58, 2);
    expect(result.constraints[0]).toMatchObject({ promised: 0.5, frequency: 0.5, interval: wilson(0.5, 4) });
  });

  test("a lottery's members are weighed exactly", async () => {
    const constraints = [{ use: "tourist", min: 3, at: [1], probability: 0.35 }];
    const solved = await solveStudy(pond(YEARS, { constraints, solver: { randomize: true } }));
    const { gain, constraints: held } = await backtest(solved);
    expect(solved.summary.lottery).toHaveLength(2);
    expect(held[0].frequency).toBeCloseTo(0.35, 9);
    expect(gain.mean).toBeCloseTo(solved.summary.objective, 9);
  });

  test("counts shortage and discounts, and gives no share of a loss", async () => {
    const dam = { release: { min: 2, max: 3 }, shortageCost: 100 };
    const [dry] = (await tested(pond(YEARS, { discount: 0.5 }, dam))).years;
    expect(dry).toMatchObject({ shortage: 2, gain: 20 - 0.5 * 200 });
    expect(dry.foresight).toEqual({ gain: -80, optimal: true, regret: 0, share: undefined });
  });

  test("a release made before the inflow cannot use it, even with foresight", async () => {
    const { years } = await tested(pond(YEARS, { decide: "before-inflow" }));
    for (const [index, best] of [32, 32, 58, 58].entries()) expect(years[index].foresight.gain).toBeCloseTo(best, 2);
    expect(years[1].trajectory.policy.steps[0].dams[0].release).toBe(
      years[2].trajectory.policy.steps[0].dams[0].release,
    );
  });

  test("the share of an endless horizon leaves out what later years are worth anyway", async () => {
    const solved = await solveStudy(pond(YEARS, { discount: 0.9, horizon: "endless" }));
    const { gain, foresight } = await backtest(solved);
    const later = solved.policy.worth(2, [2]);
    expect(gain.mean).toBeCloseTo(solved.summary.objective, 4);
    expect(foresight.share).toBeCloseTo((gain.mean - later) / (foresight.gain - later), 9);
  });
});

describe("what the records lack", () => {
  const prices = {
    record: recordOf([
      [10, 10],
      [30, 50],
    ]),
  };

  test("prices are the record's where it has them, and seeded draws elsewhere", async () => {
    const { years } = await tested(pond(YEARS, { prices }));
    expect(years.map(({ drawn }) => drawn)).toEqual([[], [], ["prices"], ["prices"]]);
    expect(years[1].trajectory.policy.steps.map(({ price }) => price)).toEqual([30, 50]);
    // 2004 releases 1 hm3 at 10 or 3 at 30, and then 3 at 10 or 50.
    expect(years[3].gain).toBeCloseTo((10 + 90) / 2 + 3 * 30, 9);
    // Each batch of draws has every price equally often, which single draws cannot.
    expect(years[3].standardError).toBeCloseTo(0, 9);
    const rough = await tested(pond(YEARS, { prices }), { draws: 7 });
    expect(rough.years[3].standardError).toBeGreaterThan(1);
    const alone = await tested(pond(YEARS, { prices }), { years: [2003] });
    expect(alone.years[0]).toEqual(years[2]);
  });

  test("regimes that the inflows do not tell are drawn, with their prices", async () => {
    const regimes = {
      names: ["low", "high"],
      initial: "low",
      transitions: [
        [0.5, 0.5],
        [0, 1],
      ],
    };
    const study = pond(YEARS, { regimes, prices: { regimes: { low: { values: 10 }, high: { values: 20 } } } });
    const { years, warnings } = await tested(study);
    expect(years[0].drawn).toEqual(["regimes"]);
    expect(warnings).toEqual([expect.stringMatching(/drawn from their chain/)]);
    for (const { price, regime } of years.flatMap((year) => year.trajectory.policy.steps))
      expect(price).toBe([10, 20][regime]);
  });
});

describe("persistence", () => {
  // Three years in ten are dry throughout. Taken as independent, three dry steps come together in under 3% of years.
  const rows = Array.from({ length: 30 }, (_, year) => new Array(3).fill(year % 10 < 3 ? 0 : 2));
  const lake = (changes) =>
    pond(rows, {
      prices: { values: [30, 20, 10] },
      constraints: [{ use: "tourist", min: 2, at: [3], probability: 0.85 }],
      ...changes,
    });

  test("makes a promise too hopeful, which fitted regimes mend", async () => {
    const plain = await tested(lake());
    expect(plain.persistence.record).toBeCloseTo(1, 9);
    expect(plain.constraints[0].frequency).toBeCloseTo(0.7, 9);
    expect(plain.warnings).toEqual([expect.stringMatching(/too hopeful.*`version: 2` or `inflows\.memory/)]);

    const fitted = await tested(lake({ regimes: { fit: 2 } }));
    expect(fitted.years[0].trajectory.policy.steps.map(({ regime }) => regime)).toEqual([0, 0, 0]);
    expect(fitted.years[0].drawn).toEqual([]);
    expect(fitted.constraints[0].frequency).toBeGreaterThanOrEqual(0.85);
    expect(fitted.warnings).toEqual([]);
  });

  test("of a symmetric chain is twice the chance of staying, less one", () => {
    const stay = [
      [0.8, 0.2],
      [0.2, 0.8],
    ];
    const { problem } = pond(rows, {
      prices: { values: 1 },
      regimes: { names: ["dry", "wet"], transitions: stay },
      inflows: { regimes: { dry: { values: { pond: 1 } }, wet: { values: { pond: 3 } } } },
    });
    const years = rows.map((row) => row.map((inflow) => [inflow]));
    expect(persistenceOf(problem, years).model).toBeCloseTo(0.6, 9);
  });
});

test("each end of Wilson's interval is 1.96 of its own standard errors from the frequency", () => {
  for (const end of wilson(35 / 42, 42))
    expect(Math.abs(end - 35 / 42) / Math.sqrt((end * (1 - end)) / 42)).toBeCloseTo(1.96, 3);
  expect(wilson(1, 10)).toEqual([expect.closeTo(10 / (10 + 1.96 ** 2), 4), 1]);
});

test.each([
  [1, 60, 0.01],
  [2, 25, 0.01],
])("with %i dams, foresight is feasible and earns what brute force does", (dams, runs, slack) =>
  holdsFor(
    runs,
    fc.tuple(smallStudies({ dams, constraint: anyConstraint() }), fc.nat(1)),
    async ([definition, which]) => {
      const solved = await solveIfFeasible(studyOf(definition));
      if (!solved) return;
      const { problem } = solved.study;
      const blocks = problem.outcomes.map((step) => step[which % step.length]);
      const inflows = blocks.map((block) => block.inflows[which % block.inflows.length].volumes);
      const prices = blocks.map((block) => block.prices[0].price);
      solved.study = { ...solved.study, history: [{ year: 2001, inflows, prices }] };
      const [year] = (await backtest(solved)).years;
      if (solved.summary.lottery) return;
      const outcomes = inflows.map((volumes, step) => [
        { inflows: [{ volumes, weight: 1 }], prices: [{ price: prices[step], weight: 1 }] },
      ]);
      const best = bruteForce({ ...problem, outcomes }, ({ gains, held }) =>
        year.constraints.every((own, index) => held[index] || !own.held) ? gains.reduce((a, b) => a + b) : -1e9,
      );
      expect(year.gain).toBeLessThanOrEqual(best + 1e-9);
      expect(year.foresight.gain).toBeGreaterThanOrEqual(best - slack * (1 + Math.abs(best)));
      const { steps, finalValue } = year.trajectory.foresight;
      expect(steps.reduce((sum, { gain }) => sum + gain, finalValue)).toBeCloseTo(year.foresight.gain, 9);
      for (const [step, { dams: records }] of steps.slice(1).entries())
        expect(records.map(({ before }) => before)).toEqual(steps[step].dams.map(({ storage }) => storage));
    },
  ),
);

test("bad requests are refused, and a stop is heeded", async () => {
  const solved = await solveStudy(pond(YEARS));
  const typed = await solveStudy(pond(YEARS, { inflows: { values: { pond: 1 } } }));
  expect((await refusal(() => backtest(typed))).message).toMatch(/inflows\.records/);
  expect((await refusal(() => backtest(solved, { years: [1900] }))).message).toMatch(/from 2001 to 2004/);
  expect((await refusal(() => backtest(solved, { draws: 1 }))).message).toMatch(/draws is 1/);
  expect((await refusal(() => backtest(solved, { seed: -1 }))).message).toMatch(/seed is -1/);
  expect((await backtest(solved, { years: [2001, 2009] })).warnings).toEqual([expect.stringMatching(/cover 2009/)]);
  await expect(backtest(solved, { signal: AbortSignal.abort("stopped") })).rejects.toBe("stopped");
});

test("shortages stand beside their promise, with a warning if droughts come in runs", async () => {
  // The lake covers three dry steps, and independent steps make four in a row a chance of 1 in 16.
  const rows = Array.from({ length: 20 }, (_, year) => new Array(4).fill(year % 2));
  const dam = { storage: { max: 4, initial: 3 }, release: { min: 1, max: 1 } };
  const { shortages, warnings } = await tested(pond(rows, { prices: { values: 1 } }, dam), { foresight: false });
  expect(shortages).toMatchObject([{ dam: "pond", frequency: 0.5 }]);
  expect(Math.abs(shortages[0].promised - 1 / 16)).toBeLessThan(4 * shortages[0].standardError);
  expect(warnings).toEqual([expect.stringMatching(/"pond" fell short .* in 50% of the tested years/)]);
});

test("an endless horizon's share follows from its gains and their base", async () => {
  const { gain, foresight } = await tested(pond(YEARS, { horizon: "endless", discount: 0.9 }));
  expect(foresight.base).toBeGreaterThan(0);
  expect(foresight.share).toBeCloseTo((gain.mean - foresight.base) / (foresight.gain - foresight.base), 9);
});
