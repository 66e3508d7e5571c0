import { backtest, yearsToTest } from "@headrace/backtest";
import { backtestRows, backtestTables } from "@headrace/report/text";
import { solveStudy } from "@headrace/study";
import { describe, expect, test } from "vitest";
import { refusal } from "../../../test/support";
import { longestRun } from "../src/runs";
import { estimate, independentYears, serialCorrelation } from "../src/statistics";
import { calendar, pond, recordOf, tested, wandering } from "./pond";

const carry = { carry: true, foresight: false };
const only = (step, value) => new Array(12).fill(0).with(step, value);
const starts = ({ years }) => years.map(({ start }) => start[0].storage);

// All inflow comes in January. The turbines run only in July, when an hm3 sells for 10, and water left is worth 4.
// So the policy sells 3 hm3 a year if it has them, and keeps the rest.
const JANUARIES = [6, 0, 0, 0, 9, 1].map((inflow) => only(0, inflow));
const dam = { storage: { max: 8, initial: 2 }, release: { max: only(6, 3) }, finalValue: { use: "linear", value: 4 } };
const lake = (changes = {}, own = {}) => pond(JANUARIES, { prices: { values: 10 }, ...changes }, { ...dam, ...own });

describe("a case worked by hand", () => {
  test("each year starts with what the last one left, and no gain counts a final value", async () => {
    const result = await tested(lake(), carry);
    expect(starts(result)).toEqual([2, 5, 2, 0, 0, 5]);
    expect(result.years.map(({ gain }) => gain)).toEqual([30, 30, 20, 0, 30, 30]);
    expect(result.years.map(({ spill }) => spill)).toEqual([0, 0, 0, 0, 1, 0]);
    expect(result.years.every(({ paths, standardError }) => paths === 1 && standardError === 0)).toBe(true);
    // From 2 hm3, the three dry years sell 2 and the others 3.
    expect(Math.abs(result.gain.promised - 25)).toBeLessThan(4 * result.gain.promisedError);
    expect(result.gain.promisedError).toBeLessThan(0.2);
    expect(result.warnings).toEqual([]);
    expect(backtestRows(result).map((row) => row.at(-1))).toEqual(["start_hm3:pond", 2, 5, 2, 0, 0, 5]);
  });

  test("a constraint at instant 0 is judged on the carried storage, and its longest run is given", async () => {
    const result = await tested(lake({ constraints: [{ use: "tourist", min: 1, at: [0], probability: 0.9 }] }), carry);
    expect(result.years.map(({ constraints }) => constraints[0].held)).toEqual([1, 1, 1, 0, 0, 1]);
    expect(result.years[3].constraints[0].miss).toEqual({ depth: 1, length: 1 });
    expect(result.constraints[0].longestRun).toEqual({ years: 2, from: 2004, max: 2 });
    expect(backtestTables(result, false).promises.rows[0].at(-1)).toBe("2 years (2004 to 2005)");
    expect(result.warnings).toEqual([expect.stringMatching(/carried years may start lower/)]);
  });

  test("a drought of several years shows as a run of shortages", async () => {
    const release = { min: only(6, 3), max: only(6, 3) };
    const { shortages } = await tested(lake({}, { release }), carry);
    expect(shortages[0]).toMatchObject({ frequency: 2 / 6, longestRun: { years: 2, from: 2003 } });
  });

  test("foresight may not sell the water that the policy left", async () => {
    // Water left is worth more than it sells for, so the policy sells only what the next inflow would spill.
    const { years } = await tested(lake({}, { finalValue: { use: "linear", value: 40 } }), { carry: true });
    expect(years.map(({ gain }) => gain)).toEqual([0, 0, 0, 0, 0, 0]);
    for (const { foresight } of years) expect(foresight.gain).toBeCloseTo(0, 5);
  });

  test("foresight starts where the policy did", async () => {
    // December brings 9 hm3 in 2002 alone. Knowing that, one sells 3 hm3 in July and still ends full.
    const rows = [only(0, 6), only(11, 9), only(0, 0), only(0, 0)];
    const study = pond(rows, { prices: { values: 10 } }, { ...dam, finalValue: { use: "linear", value: 40 } });
    const [, wet] = (await tested(study, { carry: true })).years;
    expect(wet).toMatchObject({ gain: 0, start: [{ storage: 8 }] });
    expect(wet.foresight.gain).toBeCloseTo(30, 5);
    expect(wet.trajectory.foresight.steps[0].dams[0].before).toBe(8);
  });

  test("an endless horizon counts only the year itself", async () => {
    const result = await tested(lake({ horizon: "endless", discount: 0.9 }, { finalValue: undefined }), {
      carry: true,
    });
    expect(result.years[0].gain).toBeCloseTo(30 * 0.9 ** 6, 9);
    expect(result.foresight.base).toBeUndefined();
    expect(result.gain.promised).toBeCloseTo(25 * 0.9 ** 6, 0);
    expect(result.warnings).toEqual([]);
  });

  test("storages cross a gap in the years, with a warning", async () => {
    const result = await tested(lake(), { ...carry, years: [2001, 2004, 2005], leaveOut: true });
    expect(starts(result)).toEqual([2, 5, 2]);
    expect(result.warnings).toEqual([expect.stringMatching(/jump from 2001 to 2004\./)]);
  });

  test("with no final value the promise is the solve's own, and there is a warning", async () => {
    const { gain, warnings } = await tested(lake({}, { finalValue: undefined }), carry);
    expect(gain).toMatchObject({ promised: expect.closeTo(25, 9), promisedError: 0 });
    expect(warnings).toEqual([expect.stringContaining("`finalValue: {use: repeating}`")]);
  });
});

describe("several paths", () => {
  test("part in the first year with a draw, and each keeps its own storage", async () => {
    // July's price is 10 in 2001, 2 in 2003, and either in the other years. At 2 the water is kept.
    const record = recordOf([new Array(12).fill(10), new Array(12).fill(null), new Array(12).fill(2)]);
    const { years } = await tested(lake({ prices: { record } }), carry);
    expect(years.map(({ paths }) => paths)).toEqual([1, 100, 100, 100, 100, 100]);
    expect(years[1].gain).toBeCloseTo(15, 9);
    expect(years[2]).toMatchObject({ drawn: [], start: [{ storage: expect.closeTo(3.5, 9), min: 2, max: 5 }] });
    // Half of the paths have 2 hm3 to sell in 2004, and half have 5, of which the turbines take 3.
    expect(Math.abs(years[3].gain - 12.5)).toBeLessThan(4 * years[3].standardError);
  });

  test("a lottery's member is drawn anew each year", async () => {
    // Every year fills the lake, and one member sells in July while the other holds the level.
    const constraints = [{ use: "tourist", min: 8, at: [7], probability: 0.5 }];
    const changes = { prices: { values: 10 }, constraints, solver: { randomize: true } };
    const result = await tested(pond(new Array(8).fill(only(0, 8)), changes, dam), carry);
    for (const { gain } of result.years) expect(gain).toBeCloseTo(15, 9);
    expect(result.constraints[0].longestRun.years).toBeGreaterThan(1);
    expect(result.constraints[0].longestRun.years).toBeLessThan(5);
  });

  test("a regime that is drawn goes on into the next year", async () => {
    const stay = [
      [1, 0],
      [0, 1],
    ];
    const regimes = { names: ["low", "high"], initial: [0.5, 0.5], transitions: stay };
    const prices = { regimes: { low: { values: 2 }, high: { values: 10 } } };
    const { years } = await tested(lake({ regimes, prices }), carry);
    // Half of the paths never sell, and half are those of the first case.
    for (const [index, gain] of [30, 30, 20, 0, 30, 30].entries()) expect(years[index].gain).toBeCloseTo(gain / 2, 9);
  });
});

test("a valley with memory carries every lake, and foresight leaves as much in each", async () => {
  const own = { storage: { max: 6, initial: 3 }, release: { max: 3 }, production: 1, finalValue: dam.finalValue };
  const study = pond(wandering(9, 12), {
    version: 2,
    dams: [
      { name: "pond", ...own, downstream: "lower" },
      { name: "lower", ...own },
    ],
    inflows: {
      records: { pond: recordOf(wandering(9, 12)), lower: recordOf(wandering(9, 12, 1)) },
      memory: { use: "normal-scores", regimes: 3 },
    },
    prices: { values: [9, 3, 5, 8, 2, 7, 9, 3, 5, 8, 2, 3] },
  });
  const { years } = await tested(study, { carry: true, years: [2001, 2002] });
  const ending = ({ steps }) => steps[11].dams.map(({ storage }) => storage);
  for (const [index, { start, trajectory, foresight }] of years.entries()) {
    expect(start.map(({ storage }) => storage)).toEqual(
      index > 0 ? ending(years[index - 1].trajectory.policy) : [3, 3],
    );
    expect(foresight.regret).toBeGreaterThanOrEqual(0);
    for (const [lake, left] of ending(trajectory.foresight).entries())
      expect(left).toBeGreaterThan(ending(trajectory.policy)[lake] - 1e-7);
  }
});

test("only a whole year can be carried", async () => {
  const of = (steps, step) =>
    pond([new Array(steps).fill(1)], { calendar: { ...calendar, step }, prices: { values: 1 } });
  expect(yearsToTest(of(52, "week"), carry)).toEqual([2001]);
  expect(yearsToTest(of(365, "day"), carry)).toEqual([2001]);
  expect((await refusal(() => yearsToTest(of(6, "month"), carry))).message).toMatch(/span 181 days\. Give 12 months/);
  const solved = await solveStudy(lake({ today: { step: 0 } }));
  expect((await refusal(() => backtest(solved, carry))).message).toMatch(/Remove `today`/);
});

test("a run ends at a gap, and is that of the median path", () => {
  const years = (...rows) => rows.map(([year, ...failed]) => ({ year, failed: failed.map(Boolean) }));
  expect(longestRun(years([1, 1], [2, 1], [4, 1]))).toEqual({ years: 2, from: 1, max: 2 });
  expect(longestRun(years([1, 1], [2, 0, 1, 1], [3, 0, 0, 1]))).toEqual({ years: 2, from: 1, max: 3 });
  expect(longestRun(years([1, 0]))).toEqual({ years: 0, max: 0 });
});

test("the error of the mean allows for the correlation of carried years", () => {
  // The sample's correlation is 1/4, to which 2/4 is added.
  expect(serialCorrelation([1, 1, 3, 3])).toBeCloseTo(0.75, 12);
  expect(independentYears([1, 1, 3, 3], true)).toBeCloseTo(4 / (1 + 1.5 * 0.75 + 0.75 ** 2 + 0.5 * 0.75 ** 3), 12);
  expect(estimate([1, 3, 1, 3], true)).toEqual(estimate([1, 3, 1, 3], false));

  let seed = 1;
  const noise = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647 - 0.5;
  };
  const covered = (carried) =>
    Array.from({ length: 1000 }, () => {
      let value = noise();
      const series = Array.from({ length: 40 }, () => {
        value = 0.6 * value + noise();
        return value;
      });
      const { mean, standardError } = estimate(series, carried);
      return Math.abs(mean) < 1.96 * standardError;
    }).filter(Boolean).length / 1000;
  expect(covered(false)).toBeLessThan(0.72);
  expect(covered(true)).toBeGreaterThan(0.9);
});
