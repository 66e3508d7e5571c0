// The solvers that use a grid, on studies whose volumes do not suit it.
import { gather, headline } from "@headrace/report";
import { figuresTable } from "@headrace/report/text";
import { simulate } from "@headrace/simulator";
import { checkStudy, decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { everyYear } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectHonest, holdsFor, refusal, registry, solveIfFeasible, studyOf } from "./support";

const solved = (definition, changes) => solveStudy(studyOf({ version: 1, ...definition }, changes));
const linear = (value) => ({ use: "linear", value });
const rows = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));
const exact = { solver: { use: "exact" } };

describe("the gain that is viable at a probability", () => {
  const lake = {
    steps: 6,
    grid: 1,
    dams: [
      {
        name: "a",
        storage: { min: 2, max: 16.34, initial: 9.67 },
        release: { max: 5.48, outages: [{ from: 2, to: 2 }] },
        production: 10,
        wearCost: 1,
        finalValue: { use: "shortfall", target: 10, weight: 20 },
        evaporation: { use: "surface", depth: 200, area: rows("0 1; 20 4") },
      },
    ],
    inflows: {
      values: {
        a: rows(
          ".35 3.39 3.78 5.68; .3 .37 3.5 3.51; .8 1.33 2.51 3.34; 3.24 3.36 3.43 4.09; .58 .62 1.13 3.43; 2.98 3.39 3.71 4.27",
        ),
      },
    },
    prices: {
      values: rows("58 44 89 30; 49 64 48 36; 28 21 13 79; 89 21 0 63; 28 57 53 33; 83 47 26 67"),
      paired: true,
    },
    constraints: [{ use: "tourist", min: 11, at: [3, 4] }],
  };

  test.each([0.5, 0.8])("is viable on true volumes in %s of all years, and in few more", async (probability) => {
    const { summary, policy } = await solved(lake, { solver: { use: "viability", probability } });
    const share = everyYear(policy)
      .filter(({ gains, held }) => held[0] && gains.reduce((a, b) => a + b) >= summary.objective)
      .reduce((sum, { weight }) => sum + weight, 0);
    expect(share).toBeGreaterThanOrEqual(probability);
    expect(share).toBeLessThan(probability + 0.015);
  });

  test("with nothing random, is what the policy earns", async () => {
    const certain = { inflows: { values: { a: [3.39, 3.5, 2.51, 3.36, 1.13, 3.39] } }, prices: { values: 50 } };
    const { summary } = await solved({ ...lake, ...certain }, { solver: { use: "viability", probability: 1 } });
    expect(summary.objective).toBeLessThanOrEqual(summary.expectedGain);
    expect(summary.objective).toBeGreaterThan(0.98 * summary.expectedGain);
  });
});

describe("a risk measure", () => {
  const risk = { use: "cvar", weight: 0.5, worst: 0.2 };
  const dam = {
    name: "a",
    storage: { max: 300, initial: 150 },
    release: { max: 60, min: 0.9 },
    production: 500,
    shortageCost: 1e5,
    finalValue: linear(40000),
  };
  const certain = {
    steps: 12,
    dams: [dam],
    inflows: { values: { a: [6.67, 6.7, 10.6, 18.6, 29.3, 26.6, 16, 10.6, 9.3, 10.6, 8, 6.7] } },
    prices: { values: [92, 88, 71, 55, 24, 22, 43, 66, 70, 76, 87, 95] },
    risk,
    ...exact,
  };

  test("with nothing random is the gain, and its tables see a minimum release under one step", async () => {
    const { summary } = await solved(certain);
    expect(summary.grid).toBeGreaterThan(0.9);
    for (const figure of [summary.objective, summary.expectedGain, summary.bound])
      expect(figure).toBeCloseTo(13_550_950, 2);
  });

  test("does not take the rounding of a valley's inflows for risk", async () => {
    const valley = {
      ...certain,
      grid: 10,
      dams: [
        { ...dam, release: { max: 60, min: 13 }, downstream: "b" },
        { ...dam, name: "b" },
      ],
      inflows: { values: { a: certain.inflows.values.a, b: certain.inflows.values.a } },
    };
    const [averse, neutral] = [await solved(valley), await solved(valley, { risk: undefined })];
    const start = [150, 150];
    expect(averse.policy.worth(0, start)).toBeCloseTo(neutral.policy.worth(0, start), 3);
    expect(averse.summary.objective).toBeCloseTo(averse.summary.expectedGain, 3);
  });

  test("is the policy's own nested value where the years can be followed", async () => {
    const { summary, policy } = await solved(certain, {
      steps: 3,
      grid: 7,
      dams: [{ ...dam, storage: { max: 30, initial: 11.1 }, release: { max: 17, min: 0.9 } }],
      inflows: { values: { a: rows("1.3 20.1; 4.4 9.7; .2 13") } },
      prices: { values: [92, 60, 120] },
    });
    // Of two equally likely outcomes, the worse weighs three quarters.
    const nested = (values) => {
      if (values.length === 1) return values[0];
      const halves = [values.slice(0, values.length / 2), values.slice(values.length / 2)].map(nested);
      return 0.75 * Math.min(...halves) + 0.25 * Math.max(...halves);
    };
    const gains = everyYear(policy).map((year) => year.gains.reduce((a, b) => a + b));
    expect(gains).toHaveLength(8);
    expect(summary.objective).toBeCloseTo(nested(gains), 5);
    expect(summary.goal.label).toBe("Risk-adjusted gain (cvar)");
  });

  test("is labelled as the grid's where they are too many", async () => {
    const values = certain.inflows.values.a.map((mean, step) =>
      Array.from({ length: 12 }, (_, outcome) => mean * (1 + 0.9 * Math.sin(12 * step + outcome))),
    );
    const { summary } = await solved(certain, { grid: 30, inflows: { values: { a: values } } });
    expect(summary.goal.label).toBe("Risk-adjusted gain (cvar), on the grid");
  });

  test.each([
    [{}, /has no multiplier/],
    [{ risk: undefined, horizon: "endless", discount: 0.99, dams: [{ ...dam, finalValue: undefined }] }, /repeating/],
  ])("or an endless horizon refuses constraints with the reason", async (changes, reason) => {
    const constraints = [{ use: "tourist", min: 100, at: [3], probability: 0.9 }];
    expect((await refusal(() => solved(certain, { constraints, ...changes }))).message).toMatch(reason);
  });
});

describe("dadp", () => {
  const dam = (name, initial, max, production, value, downstream) => ({
    name,
    storage: { max: 7, initial },
    release: { max },
    production,
    finalValue: linear(value),
    downstream,
  });
  const emptied = {
    steps: 5,
    grid: 1,
    dams: [dam("a", 5, 4, 6, 65, "b"), dam("b", 1, 5, 10, 325, "c"), dam("c", 2, 6, 18, 367)],
    inflows: {
      values: {
        a: rows("0 1 1; 1 1 1; 2 3 3; 0 0 1; 0 0 2"),
        b: rows("0 2 3; 2 3 3; 0 1 2; 1 3 3; 0 0 1"),
        c: rows("0 0 1; 0 1 3; 0 2 2; 0 0 3; 0 3 3"),
      },
    },
    prices: { values: rows("15 55; 22 40; 20 27; 45 54; 87 65") },
    constraints: [{ use: "maintenance", dam: "c", max: 0, at: [3], probability: 1 }],
    solver: { use: "dadp" },
  };

  test("holds a level that can always be held", async () => {
    const { summary } = await solved(emptied);
    expect(summary.objective).toBeCloseTo(33_850.88, 2);
    expect(summary.constraints[0].probability).toBe(1);
    expect(summary.warnings.join()).toMatch(/windows of 3 were used/);
  });

  test("solves the valley whole where no window holds the level, and that policy can be stored", async () => {
    // Weirs that store and earn nothing keep the lakes out of each other's windows.
    const weir = (name, downstream) => ({ ...dam(name, 0, 1, 0, 0, downstream), storage: { max: 0, initial: 0 } });
    const [a, b, c] = emptied.dams;
    const none = [0, 0, 0, 0, 0];
    const solution = await solved(emptied, {
      dams: [a, { ...b, downstream: "x" }, weir("x", "y"), weir("y", "c"), c],
      inflows: { values: { ...emptied.inflows.values, x: none, y: none } },
    });
    expect(solution.summary.warnings.join()).toMatch(/solved whole/);
    expect(solution.summary.objective).toBeCloseTo(33_850.88, 2);
    const { policy } = decodePolicy(encodePolicy(solution), { registry });
    expect((await simulate(policy, { scenarios: 2000 })).constraints[0].probability).toBe(1);
  });

  const whole = (min, max) => fc.integer({ min, max });
  const several = (item, minLength, maxLength = minLength) => fc.array(item, { minLength, maxLength });
  const valleys = fc
    .record({
      lakes: several(
        fc.record({
          initial: whole(0, 4),
          turbines: whole(1, 4),
          worth: whole(0, 400),
          inflows: several(several(whole(0, 2), 2), 3),
        }),
        3,
        4,
      ),
      prices: several(whole(10, 90), 3),
      levels: several(
        fc.record({ full: fc.boolean(), dam: whole(1, 2), at: whole(2, 3), probability: fc.constantFrom(0.7, 1) }),
        1,
        2,
      ),
    })
    .map(({ lakes, prices, levels }) => ({
      version: 1,
      steps: 3,
      grid: 1,
      dams: lakes.map(({ initial, turbines, worth }, index) => ({
        name: `d${index}`,
        storage: { max: 4, initial },
        release: { max: turbines + index },
        production: 10,
        finalValue: linear(worth),
        ...(index + 1 < lakes.length && { downstream: `d${index + 1}` }),
      })),
      inflows: { values: Object.fromEntries(lakes.map(({ inflows }, index) => [`d${index}`, inflows])) },
      prices: { values: prices },
      constraints: levels.map(({ full, dam, at, probability }, index) => ({
        ...(full ? { use: "tourist", min: 4 } : { use: "maintenance", max: 0 }),
        name: `level${index}`,
        dam: `d${lakes.length - dam}`,
        at: [at],
        probability,
      })),
    }));

  test("gives a policy wherever exact does", { timeout: 300_000 }, () =>
    holdsFor(25, valleys, async (definition) => {
      const best = await solveIfFeasible(studyOf(definition, exact));
      if (!best) return;
      const solution = await solveStudy(studyOf(definition, { solver: { use: "dadp" } }));
      expectHonest(solution);
      expect(solution.summary.objective).toBeLessThanOrEqual(best.summary.bound + 1e-6);
    }),
  );
});

describe("the default grid", () => {
  const endless = {
    steps: 2,
    discount: 0.97,
    horizon: "endless",
    dams: [
      { name: "alp", storage: { max: 3, initial: 0 }, release: { max: 10 }, production: 1000, downstream: "lake" },
      { name: "lake", storage: { max: 1000, initial: 500 }, release: { max: 50 }, production: 0 },
    ],
    inflows: { values: { alp: [10, 0], lake: [30, 30] } },
    prices: { values: [30, 90] },
    ...exact,
  };

  test("sees a small lake in an endless valley", async () => {
    const { summary } = await solved(endless);
    expect(summary.objective).toBeCloseTo((210_000 + 0.97 * 270_000) / (1 - 0.97 ** 2), 1);
    expect(summary.warnings).toEqual([]);
  });

  test("is named when a stated grid loses that lake", async () => {
    const { summary } = await solved(endless, { grid: 10 });
    expect(summary.warnings.join()).toMatch(/coarser than the lake of "alp" \(3 hm3\).*Set `grid: 0.5`.*sddp/);
  });

  test.each([
    ["on the grid", { grid: 1 }, /exact value of this policy$/, /\(exact\)/],
    ["off it", { grid: 7 }, /first year; later years are those of the discretised/, /later years are those of the/],
  ])("labels an endless objective %s", async (_, changes, label, sentence) => {
    const solution = await solved(endless, changes);
    expect(figuresTable(solution.summary, false).rows[0][2]).toMatch(label);
    expect(headline(await gather(solution, { scenarios: 10 }))[0]).toMatch(sentence);
  });

  test.each(["exact", "dadp"])(
    "lets %s hold the level of a small lake above a large one",
    { timeout: 120_000 },
    async (use) => {
      const alp = [1, 1, 1.6, 2.8, 4.4, 4, 2.4, 1.6, 1.4, 1.6, 1.2, 1];
      const { summary } = await solved({
        steps: 12,
        dams: [
          {
            name: "alp",
            storage: { max: 18, initial: 9 },
            release: { max: 4.5 },
            production: 2200,
            finalValue: linear(153_680),
            downstream: "lake",
          },
          {
            name: "lake",
            storage: { max: 2500, initial: 1500 },
            release: { max: 150 },
            production: 60,
            finalValue: linear(4080),
          },
        ],
        inflows: { values: { alp, lake: alp.map((inflow) => Math.round(35 * inflow)) } },
        prices: { values: [92, 88, 71, 55, 44, 52, 63, 66, 70, 76, 87, 95] },
        constraints: [{ use: "tourist", dam: "alp", min: 12, at: [6, 7, 8], probability: 0.9 }],
        solver: { use },
      });
      expect(summary.constraints[0].probability).toBe(1);
      expect(summary.objective / 16_554_120).toBeCloseTo(1, 3);
    },
  );

  const flashy = {
    version: 1,
    steps: 12,
    dams: [
      {
        name: "a",
        storage: { max: 61.9, initial: 61.9 },
        release: { max: 160.36 },
        production: { use: "head", at: "mean", efficiency: 0.9, tailwater: 0, levels: rows("0 17; 10 42; 61.9 63") },
      },
    ],
    inflows: {
      values: { a: Array.from({ length: 12 }, () => Array.from({ length: 76 }, (_, year) => 20.3 + 4.1 * year)) },
    },
    prices: { values: 1 },
  };

  test("fits a lake whose head is tabulated for each of many inflows, and validation agrees with solving", async () => {
    const study = studyOf(flashy);
    expect(study.problem.grid).toBe(2);
    await checkStudy(study);
    const fine = studyOf(flashy, { grid: 0.5 });
    expect((await refusal(() => checkStudy(fine))).code).toBe("too-large");
  });

  test("fits the limits that a study sets", async () => {
    const study = studyOf(flashy, { solver: { use: "exact", limits: { memory: 100 } } });
    expect((await solveStudy(study, { draft: true })).summary.grid).toBeGreaterThan(2);
  });
});
