import { createRegistry, defineMemory, outcomesAfter, regimeOf } from "@headrace/core";
import { normalScores } from "@headrace/memory-normal-scores";
import { standardPlugins } from "@headrace/preset";
import { decide, measure, replay, simulate } from "@headrace/simulator";
import { decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { bruteForce } from "@headrace/testkit";
import { describe, expect, test } from "vitest";
import { csv, lake, mean, monthlyFlows, open, scores } from "./made-up-rivers";
import { expectHonest, refusal, registry } from "./support";

const river = (flows, changes, set) => open(lake(changes), { "flows.csv": csv({ Flow: flows }) }, set);
const total = ({ gains }) => gains.reduce((a, b) => a + b);
const modelMean = (problem, step, read) =>
  outcomesAfter(problem, step).reduce(
    (sum, { inflows }) => inflows.reduce((all, { volumes, weight }) => all + weight * read(volumes), sum),
    0,
  );

function correlation(a, b) {
  const [x, y] = [a, b].map((values) => values.map((value) => value - mean(values)));
  const dot = (p, q) => p.reduce((sum, value, index) => sum + value * q[index], 0);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

/** By step, the inflows of years that the model draws. */
async function drawn(study, scenarios = 4000) {
  const policy = {
    problem: study.problem,
    start: () => 0,
    decide: () => study.problem.dams.map(() => 0),
    remember: () => 0,
  };
  const years = [];
  await simulate(policy, {
    scenarios,
    onYear: ({ steps }) => years.push(steps.map(({ dams }) => dams.map(({ inflow }) => inflow))),
  });
  return (step, dam = 0) => years.map((year) => year[step][dam]);
}

describe("the built-in memory", () => {
  test.each([[0], [0.5], [0.9]])("finds a persistence of %f, and keeps each month's mean", async (persistence) => {
    const flows = monthlyFlows(300, persistence, 7);
    const study = await river(flows);
    const at = await drawn(study);
    const found = mean([1, 3, 5, 7, 9].map((step) => correlation(at(step).map(Math.log), at(step + 1).map(Math.log))));
    expect(Math.abs(found - persistence)).toBeLessThan(0.05);
    for (const step of [0, 4, 11]) {
      const recorded = mean(flows.filter((_, month) => month % 12 === step));
      expect(modelMean(study.problem, step, ([volume]) => volume) / recorded).toBeCloseTo(1, 3);
    }
  });

  test("goes past both ends of a short record, and never under 0", async () => {
    const flows = monthlyFlows(12, 0.6, 3);
    const { problem } = await river(flows);
    const recorded = flows.filter((_, month) => month % 12 === 6);
    const volumes = problem.outcomes[6].flatMap(({ inflows }) => inflows.map(({ volumes }) => volumes[0]));
    expect(Math.min(...volumes)).toBeGreaterThan(0);
    expect(Math.max(...volumes)).toBeGreaterThan(Math.max(...recorded) + 1e-3);
    expect(modelMean(problem, 6, ([volume]) => Number(volume < Math.min(...recorded) - 1e-3))).toBeGreaterThan(1 / 26);
  });

  test("keeps the correlation of two dams, and a known inflow as it is", async () => {
    const [upper, own] = [monthlyFlows(60, 0.6, 1), monthlyFlows(60, 0.6, 2)];
    const lower = upper.map((flow, index) => 0.5 * flow + 0.3 * own[index]);
    const dam = (name) => ({ ...lake().dams[0], name });
    const records = { a: { file: "f", column: "A", unit: "hm3" }, b: { file: "f", column: "B", unit: "hm3" } };
    const at = await drawn(
      await open(lake({ dams: ["a", "b", "c"].map(dam), inflows: { records, values: { c: 1.5 } } }), {
        f: csv({ A: upper, B: lower }),
      }),
    );
    const may = (flows) => flows.filter((_, month) => month % 12 === 4);
    expect(Math.abs(correlation(at(4, 0), at(4, 1)) - correlation(may(upper), may(lower)))).toBeLessThan(0.06);
    expect(new Set(at(4, 2))).toEqual(new Set([1.5]));
  });

  test("takes a river that runs dry, with gaps in its record", async () => {
    const flows = monthlyFlows(80, 0.7, 5).map((flow, month) =>
      month % 37 === 5 ? undefined : month % 12 === 8 ? 0 : Math.max(0, flow - 2),
    );
    const study = await river(flows);
    const at = await drawn(study);
    const june = flows.filter((flow, month) => month % 12 === 5 && flow !== undefined);
    expect(
      Math.abs(mean(at(5).map((flow) => Number(flow === 0))) - mean(june.map((flow) => Number(flow === 0)))),
    ).toBeLessThan(0.06);
    expect(Math.max(...at(8))).toBe(0);
    expect(mean(at(6).filter((_, year) => at(5)[year] === 0))).toBeLessThan(0.6 * mean(at(6)));
  });

  test.each([
    ["week", 52, 4],
    ["day", 120, 28],
  ])("remembers a month back with steps of a %s", async (step, steps, lag) => {
    const flows = scores(365 * 40, 0.98, 11).map((score) => Math.exp(0.6 * score));
    const study = await open(lake({ steps, calendar: { start: "2030-01-01", step }, prices: { values: 1 } }), {
      "flows.csv": csv({ Flow: flows }, { step: "day" }),
    });
    const at = await drawn(study, 1500);
    const found = mean([5, 20, 35].map((first) => correlation(at(first).map(Math.log), at(first + lag).map(Math.log))));
    expect(Math.abs(found - 0.98 ** 28)).toBeLessThan(0.12);
  });

  test("keeps its promise in years that the fit has not seen, where independent steps do not", async () => {
    const constraints = [{ use: "tourist", min: 14, at: [6, 7, 8], probability: 0.9 }];
    const unseen = monthlyFlows(1500, 0.7, 99);
    const held = { 1: [], 2: [] };
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      for (const version of [1, 2]) {
        const { policy } = await solveStudy(
          await river(monthlyFlows(31, 0.7, seed), { version, constraints, grid: 0.25 }),
          { draft: true },
        );
        for (let year = 250 * (seed - 1); year < 250 * seed; year++) {
          const inflows = unseen.slice(12 * year, 12 * year + 12).map((flow) => [flow]);
          held[version].push(
            Number(replay(policy, { inflows, prices: lake().prices.values }, { draws: 2, seed: 1 }).plays[0].held[0]),
          );
        }
      }
    }
    expect(mean(held[2])).toBeGreaterThan(0.88);
    expect(mean(held[2])).toBeLessThan(0.96);
    expect(mean(held[1])).toBeLessThan(0.85);
  });
});

describe("every solver takes memory", () => {
  const files = {
    "flows.csv": csv({ Flow: monthlyFlows(10, 0.8, 4).map((flow) => Math.round(flow / 2)) }),
    "prices.csv": csv({ Price: scores(120, 0.9, 8).map((score) => Math.round(50 + 20 * score)) }),
  };
  /** Three regimes that keep to the recorded years, so that every volume stays on the grid. */
  const onGrid = defineMemory({
    name: "on-grid",
    description: "The built-in chain without its tails.",
    create: (_, context) => (record) => {
      const chain = normalScores.create({ regimes: 3 }, context)(record);
      const round = (band, step, regime) =>
        band.map((outcome) => {
          const [low = -1, high = 1e9] = [chain.limits[step][regime - 1], chain.limits[step][regime]];
          const whole = Math.max(
            Math.floor(Math.max(low, -1)) + 1,
            Math.min(Math.floor(high), Math.round(outcome.values[0])),
          );
          return { ...outcome, values: [Math.min(whole, 200)] };
        });
      const limits = chain.limits.map((tops) => tops.map((top, index) => Math.max(Math.min(top, 100), index - 0.5)));
      chain.limits = limits.map((tops) => tops.map((top, index) => Math.max(top, (tops[index - 1] ?? -1) + 1)));
      return {
        ...chain,
        outcomes: chain.outcomes.map((bands, step) => bands.map((band, regime) => round(band, step, regime))),
      };
    },
  });
  const own = createRegistry([...registry.plugins, onGrid]);
  const small = (changes) =>
    open(
      lake({
        steps: 2,
        grid: 1,
        dams: [
          {
            name: "lake",
            storage: { max: 4, initial: 2 },
            release: { max: 2 },
            production: 1,
            finalValue: { use: "shortfall", target: 3, weight: 20 },
          },
        ],
        inflows: { ...lake().inflows, memory: "on-grid" },
        prices: { record: { file: "prices.csv", unit: "EUR/MWh" }, memory: "on-grid" },
        ...changes,
      }),
      files,
      [],
      own,
    );

  test.each(
    ["after-inflow", "before-inflow"]
      .flatMap((timing) => ["exact", "dadp", "milestones"].map((use) => [use, timing]))
      .concat([["exact", "target"]]),
  )("%s finds the optimum of brute force, %s, with memory in inflows and prices", async (use, timing) => {
    const solved = await solveStudy(await small({ solver: { use }, decide: timing }));
    expect(solved.study.problem.regimes.names).toHaveLength(9);
    expect(solved.summary.objective).toBeCloseTo(bruteForce(solved.study.problem, total), 6);
    expectHonest(solved);
    expect((await measure(solved.policy)).expectedGain).toBeCloseTo(solved.summary.expectedGain, 6);
  });

  test.each(["after-inflow", "target"])("viability brackets the chance of brute force, %s", async (timing) => {
    const { summary, study } = await solveStudy(
      await small({ solver: { use: "viability", gain: 150.5, gainStep: 0.25 }, decide: timing }),
    );
    expect(summary.objective).toBeCloseTo(
      bruteForce(study.problem, (year) => Number(total(year) >= 150.5)),
      2,
    );
  });

  test("decide tells the regime from the inflow and the price, after the policy is saved too", async () => {
    const { policy } = decodePolicy(encodePolicy(await solveStudy(await small())), { registry: own });
    const regime = (inflow, price) => decide(policy, { step: 0, storage: [2], inflow: [inflow], price }).regime;
    expect([regime(0, 500), regime(150, -5)]).toEqual(["dry, high price", "wet, low price"]);
    expect(regimeOf(policy.problem, 0, [0])).toBeUndefined();
  });

  test("before the inflow, decide takes the wetness of the step before and the price of this one", async () => {
    const { policy } = await solveStudy(await small({ decide: "before-inflow" }));
    const past = [{ storage: [2], inflow: [150], release: [0], price: 500 }];
    expect(decide(policy, { step: 1, storage: [4], price: -5 }, { past }).regime).toBe("wet, low price");
    expect((await refusal(() => decide(policy, { step: 1, storage: [4], price: 5 }))).message).toMatch(
      /--regime.*--history/,
    );
  });
});

describe("the version sets the default", () => {
  const flows = monthlyFlows(40, 0.6, 1);
  const warnings = async (changes, set, record = flows) => (await river(record, changes, set)).warnings.join();

  test("2 has memory, unless it is turned off or regimes are given", async () => {
    const count = async (...set) => (await river(flows, {}, set)).problem.regimes?.names.length;
    expect([
      await count(),
      await count("inflows.memory=none"),
      await count("regimes.fit=2"),
      await count("version=1"),
    ]).toEqual([9, undefined, 2, undefined]);
    expect(await count("version=1", "inflows.memory={use: normal-scores, regimes: 5}")).toBe(5);
  });

  test("1 is warned where the river has memory and the study says nothing", async () => {
    expect(await warnings({ version: 1 })).toMatch(/^inflows\.memory is not set.*0\.5\d in the record/);
    expect(await warnings({ version: 1 }, ["inflows.memory=none"])).toBe("");
    expect(await warnings({ version: 1 }, [], monthlyFlows(40, 0, 1))).toBe("");
  });

  test.each([
    [[], 5, /inflows\.memory needs 8 years of record, and the step from 2030-01-01 has 5.*none/],
    [["inflows.memory=normal-score"], 40, /Did you mean "normal-scores"/],
    [["inflows.memory=normal-scores", "regimes.fit=2"], 40, /inflows\.memory cannot go with `regimes`/],
    [["prices.memory=normal-scores"], 40, /prices\.memory needs prices\.record/],
    [["inflows={values: {lake: 1}, memory: normal-scores}"], 40, /inflows\.memory needs inflows\.records/],
    [["version=3"], 40, /reads version 1 and 2/],
  ])("%j with %i years is refused", async (set, years, message) => {
    expect((await refusal(() => river(monthlyFlows(years, 0.6, 1), {}, set))).message).toMatch(message);
  });

  test.each([
    [(chain) => ({ ...chain, initial: [1, 1] }), /`initial`/],
    [
      (chain) => ({ ...chain, limits: chain.limits.map((tops) => tops.map((top) => top + 50)) }),
      /outside its `limits`/,
    ],
    [(chain) => ({ ...chain, transitions: [] }), /`transitions` at step 0/],
  ])("a plugin's faulty chain is refused by name (%#)", async (spoil, message) => {
    const faulty = defineMemory({
      name: "faulty",
      description: "-",
      create: (_, context) => (record) => spoil(normalScores.create({}, context)(record)),
    });
    const error = await refusal(() =>
      open(
        lake(),
        { "flows.csv": csv({ Flow: flows }) },
        ["inflows.memory=faulty"],
        createRegistry([...standardPlugins, faulty]),
      ),
    );
    expect(error.message).toMatch(/memory plugin "faulty"/);
    expect(error.message).toMatch(message);
  });
});
