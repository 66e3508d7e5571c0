// The back-test of studies with memory, forecasts, forward curves and a `today`.
import { yearsToTest } from "@headrace/backtest";
import { regimeOf } from "@headrace/core";
import { backtestTables } from "@headrace/report/text";
import { describe, expect, test } from "vitest";
import { refusal } from "../../../test/support";
import { calendar, pond, recordOf, tested, wandering } from "./pond";

const ROWS = wandering(12, 12);
const PRICES = [9, 3, 5, 8, 2, 7, 9, 3, 5, 8, 2, 3];
const river = (changes = {}, rows = ROWS) => pond(rows, { version: 2, prices: { values: PRICES }, ...changes });
const quick = { foresight: false, draws: 20 };

describe("from today", () => {
  const today = { step: 1, storage: { pond: 1 } };

  test("only the rest of the year counts, for foresight too", async () => {
    const rows = [
      [9, 0],
      [9, 1],
    ];
    const result = await tested(pond(rows, { today }));
    expect(result.years.map(({ inflow, gain, spill, foresight }) => [inflow, gain, spill, foresight.gain])).toEqual([
      [0, 16, 0, 16],
      [1, 32, 0, 32],
    ]);
    expect(backtestTables(result, false).notes[0]).toMatch(
      /rest of each recorded year, from step 1, .* today's storages/,
    );
  });

  test("the recorded step before today tells a first release that comes before its inflow", async () => {
    const study = river({ today, decide: "before-inflow" });
    const { years, warnings } = await tested(study, quick);
    for (const [index, { drawn, trajectory }] of years.entries())
      expect([drawn, trajectory.policy.steps[1].regime]).toEqual([[], regimeOf(study.problem, 0, [ROWS[index][0]])]);
    expect(warnings).toEqual([]);
  });

  test("a history that sets the regime, or a forecast, is warned of", async () => {
    const rows = [{ step: 0, storage: [2], inflow: [0], release: [1] }];
    const known = await tested(river({ today: { ...today, history: "year.csv", rows } }), quick);
    expect(known.warnings).toEqual([expect.stringMatching(/`today\.history`, but the years played are history's/)]);
    const forecast = { pond: { during: { from: "2027-03-01", to: "2027-06-30" }, total: 5, error: 2 } };
    const foreseen = await tested(river({ inflows: { records: { pond: recordOf(ROWS) }, forecast } }), quick);
    expect(foreseen.warnings).toEqual([expect.stringMatching(/`inflows\.forecast`, but the years played/)]);
    expect(foreseen.years.map(({ inflow }) => inflow)).toEqual(ROWS.map((row) => row.reduce((a, b) => a + b)));
  });
});

test("leaving a year out of a record that is just long enough for memory is refused before any solve", async () => {
  const { message } = await refusal(() => yearsToTest(river({}, ROWS.slice(0, 8)), { leaveOut: true }));
  expect(message).toMatch(/too short to fit the study without 2001\. Test without --leave-out.*\n.*needs 8 years/);
});

describe.each([
  ["after", {}],
  ["before", { decide: "before-inflow" }],
])("with releases %s the inflow", (_, timing) => {
  const record = recordOf(
    wandering(9, 12, 40).map((row, year) => row.map((each, step) => 5 + 3 * each + ((year * 7 + step) % 9) / 10)),
  );
  const prices = { record, memory: "normal-scores" };

  test.each([{}, { carry: true }])("recorded and drawn prices tell their regime (%o)", async (options) => {
    const study = river({ ...timing, prices });
    const { years } = await tested(study, { ...quick, ...options });
    expect(years.map(({ drawn }) => drawn.includes("prices"))).toEqual(ROWS.map((_, year) => year >= 9));
    for (const [year, { trajectory }] of years.entries()) {
      for (const { step, price, regime } of trajectory.policy.steps.slice(year === 0 ? 1 : 0)) {
        const seen = year * 12 + step - (timing.decide ? 1 : 0);
        const wetness = Math.floor(regimeOf(study.problem, seen % 12, [ROWS.flat()[seen]], 0) / 3);
        expect(regime).toBe(3 * wetness + (regimeOf(study.problem, step, [0], price) % 3));
      }
    }
  });

  test("price memory goes with leaving a year out", async () => {
    const { years } = await tested(river({ ...timing, prices }), { draws: 4, leaveOut: true, years: [2009, 2010] });
    for (const { foresight } of years) expect(foresight.regret).toBeGreaterThanOrEqual(0);
  });

  test("a forward curve alone gives every year's prices", async () => {
    const { years } = await tested(river({ ...timing, prices: { forward: PRICES } }), quick);
    expect(years[3].drawn).toEqual([]);
    expect(years[3].trajectory.policy.steps.map(({ price }) => price)).toEqual(PRICES);
  });

  test("recorded prices are moved onto a forward curve, as the model's are", async () => {
    const { years } = await tested(river({ ...timing, prices: { record, forward: PRICES } }), quick);
    const aprils = years.slice(0, 9).map(({ trajectory }) => trajectory.policy.steps[3].price);
    expect(aprils.reduce((a, b) => a + b) / 9).toBeCloseTo(PRICES[3], 6);
  });

  test("weeks have memory and carry over", async () => {
    const weekly = { ...timing, calendar: { ...calendar, step: "week" }, prices: { values: 5 } };
    const { years } = await tested(river(weekly, wandering(9, 52)), { ...quick, carry: true });
    expect(years.slice(1).flatMap(({ drawn }) => drawn)).toEqual([]);
    for (const [index, { start, inflow, spill, gain }] of years.slice(0, -1).entries())
      expect(start[0].storage + inflow - spill - gain / 5).toBeCloseTo(years[index + 1].start[0].storage, 9);
  });
});
