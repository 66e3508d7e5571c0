// What the operator knows today: the date and the storages, a forward curve, and forecasts.
import { outcomesAfter } from "@headrace/core";
import { decide, simulate, waterValues } from "@headrace/simulator";
import { checkStudy, decodePolicy, encodePolicy, recordSpans, solveStudy } from "@headrace/study";
import { describe, expect, test } from "vitest";
import { csv, lake, mean, monthlyFlows, open } from "./made-up-rivers";
import { refusal, registry } from "./support";

const INFLOWS = [
  [0, 2, 4],
  [0, 2, 6],
  [2, 4, 8],
  [0, 2, 4],
  [0, 0, 2],
  [0, 2, 4],
];
const PRICES = [
  [20, 60],
  [20, 60],
  [10, 40],
  [20, 80],
  [20, 70],
  [20, 50],
];
const dam = {
  name: "lake",
  storage: { max: 16, initial: 8 },
  release: { max: 6 },
  production: 10,
  finalValue: { use: "linear", value: 300 },
};
const typed = (changes) => ({
  version: 2,
  calendar: { start: "2027-04-01", step: "month" },
  steps: 6,
  grid: 1,
  dams: [dam],
  inflows: { values: { lake: INFLOWS } },
  prices: { values: PRICES },
  ...changes,
});
const solve = async (definition, files = {}, set = []) => solveStudy(await open(definition, files, set));
const history = (...rows) => ({ "year.csv": ["step,storage,inflow,release,price", ...rows].join("\n") });
const flows = monthlyFlows(50, 0.7, 2);
const recorded = { "flows.csv": csv({ Flow: flows }) };
const meanOf = (problem, step, read) =>
  outcomesAfter(problem, step).reduce(
    (sum, { inflows, prices }) =>
      sum +
      inflows.reduce(
        (all, inflow) =>
          prices.reduce((more, { price, weight }) => more + inflow.weight * weight * read(inflow.volumes, price), all),
        0,
      ),
    0,
  );
const inflowAt = ({ problem }, step, index = 0) => meanOf(problem, step, (volumes) => volumes[index]);

describe("today", () => {
  const level = (at) => [{ use: "tourist", min: 11, at, probability: 0.8 }];
  const physics = {
    evaporation: 1,
    release: { min: 1, max: 6 },
    shortageCost: 90,
    gains: [{ use: "power", of: "storage", weight: 20, exponent: 0.5 }],
  };

  test.each([
    [{ solver: { randomize: true } }],
    [{ solver: { use: "dadp" } }],
    [{ solver: { use: "milestones" } }],
    [{ solver: { use: "viability", gain: 7000 } }],
    [{ criterion: { use: "compliant-gain" } }],
    [{ discount: 0.9, decide: "before-inflow" }],
    [{ dams: [{ ...dam, ...physics }] }],
  ])("gives what the study cut off at today gives: %j", async (changes) => {
    const today = { date: "2027-06-01", storage: { lake: 12 } };
    const { summary } = await solve(typed({ ...changes, today, constraints: level([1, 3, 4]) }));
    const [own] = changes.dams ?? [dam];
    const cut = await solve(
      typed({
        ...changes,
        steps: 4,
        dams: [{ ...own, storage: { max: 16, initial: 12 } }],
        inflows: { values: { lake: INFLOWS.slice(2) } },
        prices: { values: PRICES.slice(2) },
        constraints: level([1, 2]),
      }),
    );
    expect(summary.firstStep).toBe(2);
    expect(summary.bound / cut.summary.bound).toBeCloseTo(1, 3);
    expect(summary.objective / cut.summary.objective).toBeCloseTo(1, 2);
    expect(summary.ruleCurves?.map(({ instant }) => instant)).toEqual(
      cut.summary.ruleCurves?.map(({ instant }) => instant + 2),
    );
  });

  test.each([[{}], [{ use: "viability", gain: 7000 }]])(
    "keeps the steps' numbers, in a saved policy too: %j",
    async (solver) => {
      const solved = await solve(typed({ solver, today: { step: 2, storage: { lake: 12 } } }));
      const { policy } = decodePolicy(encodePolicy(solved), { registry });
      const question = { step: 2, storage: [12], inflow: [4], price: 40 };
      expect(decide(policy, question)).toEqual(decide(solved.policy, question));
      expect(decide(policy, question).date).toBe("2027-06-01");
      expect((await refusal(() => decide(policy, { ...question, step: 1 }))).message).toMatch(/plans from step 2/);
      expect((await waterValues(policy))[0].step).toBe(2);
      expect((await simulate(policy, { scenarios: 50 })).dams[0].storage[2].mean).toBe(12);
    },
  );

  test("its history sets what a rule remembers", async () => {
    const spells = (tolerated) => [{ use: "dry-spells", min: 9, tolerated, probability: 0.9 }];
    const today = { step: 2, storage: { lake: 10 } };
    const once = await solve(
      typed({ constraints: spells(1), today: { ...today, history: "year.csv" } }),
      history("0,8,2,4,20", "1,6,6,2,60"),
    );
    const bound = async (tolerated) => (await solve(typed({ constraints: spells(tolerated), today }))).summary.bound;
    expect(once.summary.bound).toBeCloseTo(await bound(0), 6);
    expect(await bound(1)).toBeGreaterThan(once.summary.bound + 1);
  });

  test("a level that the year has missed is out of reach, and without a history it counts as held", async () => {
    const study = (more) => typed({ constraints: level([1, 4]), today: { step: 2, storage: { lake: 10 }, ...more } });
    const error = await refusal(() => solve(study({ history: "year.csv" }), history("0,8,2,4,20", "1,6,6,2,60")));
    expect(error).toMatchObject({ code: "infeasible", message: expect.stringMatching(/today\.history.*"tourist"/) });
    expect((await solve(study())).summary.constraints[0].probability).toBeGreaterThan(0.79);
  });

  test("its history sets how wet the river is", async () => {
    const following = (inflow) =>
      open(lake({ today: { step: 3, storage: { lake: 14 }, history: "year.csv" } }), {
        ...recorded,
        ...history(`2,14,${inflow},${inflow},65`),
      });
    const [dry, unknown, wet] = [
      await following(1.5),
      await open(lake({ today: { step: 3, storage: { lake: 14 } } }), recorded),
      await following(7),
    ];
    expect(inflowAt(unknown, 3)).toBeCloseTo(mean(flows.filter((_, month) => month % 12 === 3)), 2);
    expect(inflowAt(dry, 3)).toBeLessThan(0.6 * inflowAt(unknown, 3));
    expect(inflowAt(wet, 3)).toBeGreaterThan(inflowAt(unknown, 3));
  });

  test("a repeating final value is that of a whole year", async () => {
    const dams = [{ ...dam, finalValue: { use: "repeating" } }];
    const [whole, rest] = [
      await solve(typed({ dams })),
      await solve(typed({ dams, today: { step: 4, storage: { lake: 3 } } })),
    ];
    expect(rest.study.problem.dams[0].finalValue(13)).toBeCloseTo(whole.study.problem.dams[0].finalValue(13), 6);
    expect(rest.study.problem.dams[0].storage.initial).toBe(3);
  });

  const at2 = { step: 2, storage: { lake: 10 }, history: "year.csv" };
  test.each([
    [{ step: 6, storage: { lake: 1 } }, [], /today\.step is 6.*2027-04-01 to 2027-10-01/],
    [{ date: "2028-01-01", storage: { lake: 1 } }, [], /today\.date is 2028-01-01.*2027-04-01 to 2027-10-01/],
    [{ step: 2, date: "2027-07-01" }, [], /today\.date is 2027-07-01, in step 3, but today\.step is 2/],
    [{ storage: { lake: 1 } }, [], /today needs a `step` or a `date`/],
    [{ step: 2 }, [], /today\.storage\.lake is missing.*2027-06-01/],
    [{ step: 2, storage: { lake: 17 } }, [], /today\.storage\.lake is 17 hm3 on 2027-06-01.*from 0 to 16/],
    [{ step: 2, storage: { lac: 7 } }, [], /today\.storage\.lac names the dam/],
    [at2, ["0,8,2,4,20"], /today\.history runs from 2027-04-01.*today is 2027-06-01/],
    [at2, ["1,6,6,2,60", "2,9,,,"], /today\.storage\.lake is 10 hm3, but today\.history has 9 hm3 on 2027-06-01/],
    [at2, ["1,6,1,2,60"], /today\.storage\.lake is 10 hm3 on 2027-06-01.*today\.history, 2027-05-01.*leaves 5 hm3/],
    [at2, ["1,6,x,2,60"], /today\.history reads year\.csv:2: The inflow is "x"/],
  ])("%j with %j is refused", async (today, rows, message) => {
    expect((await refusal(() => open(typed({ today }), history(...rows)))).message).toMatch(message);
  });
});

describe("a forward curve", () => {
  const curve = {
    "curve.csv": csv({ "Price (EUR/MWh)": [1, 2, 3, 70, 20, -30, 80, 90, 10, 4] }, { start: "2027-01-01" }),
  };
  const pricesAt = ({ problem }, step) => problem.outcomes[step][0].prices.map(({ price }) => price);

  test("alone gives the prices, read at the study's dates", async () => {
    const study = await open(typed({ prices: { forward: { file: "curve.csv" } } }), curve);
    expect([0, 1, 2, 3, 4, 5].flatMap((step) => pricesAt(study, step))).toEqual([70, 20, -30, 80, 90, 10]);
  });

  test("scales outcomes to its mean, or shifts them where a mean is not positive", async () => {
    const study = await open(typed({ prices: { values: PRICES, forward: { file: "curve.csv" } } }), curve);
    expect([pricesAt(study, 0), pricesAt(study, 2)]).toEqual([
      [35, 105],
      [-45, -15],
    ]);
  });

  test.each([["none"], ["normal-scores"]])(
    "moves a price record with the memory %s, and the years that a back-test plays",
    async (memory) => {
      const files = { ...recorded, "prices.csv": csv({ "Price (EUR/MWh)": monthlyFlows(50, 0.8, 9) }) };
      const study = await open(lake({ prices: { record: { file: "prices.csv" }, memory, forward: 80 } }), files);
      expect(meanOf(study.problem, 5, (_, price) => price)).toBeCloseTo(80, 2);
      expect(mean(study.history.map(({ prices }) => prices[5]))).toBeCloseTo(80, 9);
    },
  );

  test("need not cover the steps before today, and must cover the others", async () => {
    const late = { "curve.csv": csv({ "Price (EUR/MWh)": [30, 80, 90, 10] }, { start: "2027-06-01" }) };
    const prices = { forward: { file: "curve.csv" } };
    expect(pricesAt(await open(typed({ prices, today: { step: 2, storage: { lake: 3 } } }), late), 2)).toEqual([30]);
    expect((await refusal(() => open(typed({ prices }), late))).message).toMatch(
      /prices\.forward has no price for 2.*2027-04-01 and 2027-06-01.*runs from 2027-06-01/,
    );
  });

  test("that starts today leaves a repeating year to the other prices, and is refused without any", async () => {
    const late = { "curve.csv": csv({ "Price (EUR/MWh)": [30, 80, 90, 10] }, { start: "2027-06-01" }) };
    const dams = [{ ...dam, finalValue: { use: "repeating" } }];
    const from = (prices) => typed({ dams, prices, today: { step: 2, storage: { lake: 3 } } });
    const forward = { file: "curve.csv" };
    const [whole, rest] = [await solve(typed({ dams })), await solve(from({ values: PRICES, forward }), late)];
    expect(rest.study.problem.dams[0].finalValue(13)).toBeCloseTo(whole.study.problem.dams[0].finalValue(13), 6);
    const error = await refusal(async () => checkStudy(await open(from({ forward }), late)));
    expect(error.message).toMatch(/prices\.forward has no prices before today/);
  });

  test("given as a record is warned about", async () => {
    expect((await open(typed({ prices: { record: { file: "curve.csv" } } }), curve)).warnings.join()).toMatch(
      /prices\.forward/,
    );
  });
});

describe("an ensemble", () => {
  const forecast = { lake: { file: "members.csv", unit: "hm3" } };
  const members = (columns, start) => ({ ...recorded, "members.csv": csv(columns, { start }) });

  test.each([[["m1", "m2"]], [["1991", "1992"]], [["member 1", "member 2"]]])(
    "with the members %j replaces the steps that it covers",
    async ([a, b]) => {
      const files = members({ [a]: [1, 7], [b]: [3, 9], Mean: [2, 8] }, "2027-05-01");
      const { problem } = await open(typed({ inflows: { values: { lake: INFLOWS }, forecast } }), files);
      const volumes = problem.outcomes.map(([{ inflows }]) => inflows.map(({ volumes }) => volumes[0]));
      expect(volumes.slice(0, 4)).toEqual([
        [0, 2, 4],
        [1, 3],
        [7, 9],
        [0, 2, 4],
      ]);
    },
  );

  test("takes the heading m3 for a third member, and not for a unit", async () => {
    const files = members({ m1: [1, 7], m2: [3, 9], m3: [2, 8] }, "2027-05-01");
    expect((await open(typed({ inflows: { values: { lake: INFLOWS }, forecast } }), files)).warnings).toEqual([]);
  });

  test("keeps its members' paths, and a dry forecast carries on past its end", async () => {
    const study = await open(
      lake({ inflows: { ...lake().inflows, forecast } }),
      members({ a: [0.5, 0.6], b: [2, 3] }, "2030-01-01"),
    );
    const paths = new Set();
    const { policy } = await solveStudy(study, { draft: true });
    await simulate(policy, {
      scenarios: 200,
      onYear: ({ steps }) => paths.add(`${steps[0].dams[0].inflow} ${steps[1].dams[0].inflow}`),
    });
    expect(paths).toEqual(new Set(["0.5 0.6", "2 3"]));
    expect(inflowAt(study, 2)).toBeLessThan(0.7 * inflowAt(await open(lake(), recorded), 2));
  });

  test("leaves another dam its inflows, wet where the member is", async () => {
    const dams = [dam, { ...dam, name: "other" }];
    const inflows = { values: { lake: INFLOWS, other: INFLOWS }, forecast };
    const study = await open(typed({ dams, inflows }), members({ a: [10], b: [20] }, "2027-04-01"));
    expect([inflowAt(study, 0), inflowAt(study, 0, 1)].map((value) => Number(value.toFixed(9)))).toEqual([15, 2]);
    expect(study.problem.outcomes[0][0].inflows.map(({ volumes }) => volumes)).toEqual([
      [10, 0],
      [10, 2],
      [20, 2],
      [20, 4],
    ]);
  });

  test("that misses the study's dates is refused", async () => {
    const error = await refusal(() =>
      open(lake({ inflows: { ...lake().inflows, forecast } }), members({ a: [1, 2], b: [2, 3] }, "2028-01-01")),
    );
    expect(error.message).toMatch(
      /inflows\.forecast\.lake covers none.*2028-01-01 to 2028-02-29.*2030-01-01 to 2031-01-01/,
    );
  });
});

describe("a seasonal volume", () => {
  const during = { from: "2030-04-01", to: "2030-07-31" };
  const forecast = (given, more) =>
    lake({ inflows: { ...lake().inflows, forecast: { lake: { during, ...given } }, ...more } });

  test.each([
    ["normal-scores", 3, 3],
    ["none", "10%", 1.2],
    ["normal-scores", 0, 0],
  ])("has its mean and its error, with the memory %s", async (memory, error, deviation) => {
    const study = await open(forecast({ total: 12, error }, { memory }), recorded);
    const totals = [];
    const { policy } = await solveStudy(study, { draft: true });
    await simulate(policy, {
      scenarios: 8000,
      onYear: ({ steps }) => totals.push(4 * mean(steps.slice(3, 7).map(({ dams }) => dams[0].inflow))),
    });
    expect(mean(totals)).toBeCloseTo(12, 0.7);
    expect(Math.abs(Math.sqrt(mean(totals.map((total) => (total - 12) ** 2))) - deviation)).toBeLessThan(0.12);
    expect(study.history[0].inflows[4][0]).toBeCloseTo(flows[4], 5);
  });

  test("counts what the history has brought already", async () => {
    const today = { step: 4, storage: { lake: 14 }, history: "year.csv" };
    const study = await open(
      { ...forecast({ total: 12, error: 1 }), today },
      { ...recorded, ...history("3,14,5,5,60") },
    );
    expect(Math.abs(inflowAt(study, 4) + inflowAt(study, 5) + inflowAt(study, 6) - 7)).toBeLessThan(0.05);
  });

  test.each([
    [{ total: 12 }, /has the keys \{during, total\}/],
    [
      { total: 12, error: 1, during: { from: "2029-04-01", to: "2029-07-31" } },
      /during\.from is 2029-04-01.*2030-01-01 to 2031-01-01/,
    ],
  ])("%j is refused", async (given, message) => {
    expect((await refusal(() => open(forecast(given), recorded))).message).toMatch(message);
  });
});

describe("a record", () => {
  const record = { file: "flows.csv", unit: "hm3" };
  const withRecord = (given) => open(lake({ inflows: { records: { lake: given } } }), recorded);

  test("takes years, a scale, and others to add", async () => {
    const study = await withRecord([
      { ...record, scale: 0.5, years: "1960-1979,1990" },
      { ...record, scale: -0.1, years: [1955, "1961-1999"] },
    ]);
    expect(study.history.map(({ year }) => year)).toEqual([
      ...Array.from({ length: 19 }, (_, index) => 1961 + index),
      1990,
    ]);
    expect(study.history[0].inflows[2][0]).toBeCloseTo(0.4 * flows[11 * 12 + 2], 5);
    expect(recordSpans(study)[0]).toMatchObject({ years: 21, first: 1960, last: 1990 });
  });

  test.each([
    ["1800-1810", /years is "1800-1810".*from 1950 to 1999/],
    ["dry ones", /List years/],
  ])("refuses the years %s", async (years, message) => {
    expect((await refusal(() => withRecord({ ...record, years }))).message).toMatch(message);
  });
});
