import { createRegistry, defineGain, withShape } from "@headrace/core";
import { simulate, waterValues } from "@headrace/simulator";
import { createStudy, decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { refusal, registry, solveExample, studyOf } from "../../../test/support";

const lake = (name, max, initial, turbines, production, rest = {}) => ({
  name,
  storage: { max, initial },
  release: { max: turbines },
  production,
  ...rest,
});

/** 6 ** 8 years, which are too many to follow whole. */
const valley = (upper = {}, changes = {}) => ({
  version: 2,
  steps: 8,
  dams: [
    lake("tarn", 18.3, 9.1, 6.2, 3.1, { downstream: "basin", finalValue: { use: "linear", value: 150 }, ...upper }),
    lake("basin", 2500, 1200.5, 310, 0.2, { finalValue: { use: "linear", value: 8 } }),
  ],
  inflows: {
    values: { tarn: Array(8).fill([0.4, 2.3, 5.7]), basin: Array(8).fill([31, 120.5, 260]) },
  },
  prices: { values: [60, 70, 65, 50, 45, 30, 35, 55].map((price) => [0.8 * price, 1.2 * price]) },
  ...changes,
});
const level = (probability, min = 12) => ({
  constraints: [{ use: "tourist", dam: "tarn", min, at: [4, 5], probability }],
});
const FEW_YEARS = {
  inflows: {
    values: { tarn: [[0.4, 5.7], [0.4, 5.7], 1, 1, 1, 1, 1, 1], basin: [[31, 260], [31, 260], 90, 90, 90, 90, 90, 90] },
  },
  prices: { values: [60, 70, 65, 50, 45, 30, 35, 55] },
};
const solved = (...given) => solveStudy(studyOf(valley(...given)));

test.each([
  ["hydro-thermal", 36666.6667],
  ["hydro-valley", 838.3333],
  ["markov-valley", 855],
])("it finds the published optimum of %s", async (name, optimum) => {
  const { summary } = await solveExample(name, "solver.use=sddp");
  expect(summary).toMatchObject({ boundFor: "true-volumes", standardError: 0, gridless: true });
  expect(summary.objective).toBeCloseTo(optimum, 3);
  expect(summary.bound).toBeCloseTo(optimum, 3);
});

test("a valley off the grid takes it by default, and plain simulation confirms its estimate", async () => {
  const { summary, policy } = await solved();
  expect(summary).toMatchObject({ solver: "sddp", boundFor: "true-volumes" });
  expect(summary.gap).toBeLessThan(1.5e-3);
  const { gain } = await simulate(policy, { scenarios: 800 });
  expect(Math.abs(gain.mean - summary.objective)).toBeLessThan(3 * (gain.standardError + summary.standardError));
});

test("a level holds as often as was asked, on years of another seed", async () => {
  const { summary, policy } = await solved({}, { ...level(0.9, 14), solver: { gap: 0.01, use: "sddp" } });
  const [promised] = summary.constraints;
  const [{ probability, standardError }] = (await simulate(policy, { scenarios: 800, seed: 5 })).constraints;
  expect(promised.probability).toBeGreaterThanOrEqual(0.9);
  expect(promised.probability).toBeLessThan(0.94);
  expect(Math.abs(probability - promised.probability)).toBeLessThan(3 * (standardError + promised.standardError));
  expect(summary.advice.join()).toContain("what the constraints cost");
});

test("a level that no policy holds is refused with the closest probability", async () => {
  const error = await refusal(() => solved({}, { ...level(0.999, 18), ...FEW_YEARS, solver: { use: "sddp" } }));
  expect(error.code).toBe("infeasible");
  expect(error.message).toMatch(/"tarn" in [\d.]+% of years, where 99.9\d*% was asked/);
});

test("evaporation over a straight area curve has its closed form", async () => {
  // A tenth of the storage goes in each step, so at these prices all is kept for the last one.
  const evaporation = {
    use: "surface",
    depth: 100,
    area: [
      [0, 0],
      [50, 50],
    ],
  };
  const { summary } = await solveStudy(
    studyOf({
      version: 2,
      steps: 3,
      dams: [lake("pan", 50, 33.3, 40, 2, { evaporation })],
      inflows: { values: { pan: [0, 0, 0] } },
      prices: { values: [10, 12, 15] },
      solver: { use: "sddp" },
    }),
  );
  expect(summary.objective).toBeCloseTo(33.3 * 0.9 ** 3 * 2 * 15, 5);
  expect(summary.bound).toBeCloseTo(summary.objective, 5);
});

test("a stored policy simulates to the same numbers, and gives water values", async () => {
  const first = await solved({}, { solver: { use: "sddp", iterations: 15 } });
  const { policy } = decodePolicy(encodePolicy(first), { registry });
  expect(first.summary.iterations).toBe(15);
  expect((await simulate(policy, { scenarios: 60 })).gain).toEqual(
    (await simulate(first.policy, { scenarios: 60 })).gain,
  );
  const values = (await waterValues(policy)).filter(({ dam, step }) => dam === "tarn" && step === 3);
  expect(values.length).toBeGreaterThan(30);
  for (const [index, { value }] of values.slice(1).entries()) expect(value).toBeLessThan(values[index].value + 1e-6);
});

test("an abort stops it", async () => {
  const stop = new AbortController();
  const onProgress = ({ task }) => task.startsWith("iteration") && stop.abort(new Error("stopped"));
  await expect(solveStudy(studyOf(valley()), { signal: stop.signal, onProgress })).rejects.toThrow("stopped");
});

test("a gain proves a bound only if it states its shape", async () => {
  const view = (name, shaped) =>
    defineGain({
      name,
      description: "A full lake draws visitors.",
      create: () => {
        const gain = ({ storage }) => 40 * Math.sqrt(storage);
        return shaped ? withShape(gain, { of: "storage" }) : gain;
      },
    });
  const own = createRegistry([...registry.plugins, view("shaped", true), view("plain", false)]);
  const summaryWith = async (use) => {
    const definition = valley({ gains: [{ use }] }, { solver: { use: "sddp", iterations: 10 } });
    return (await solveStudy(createStudy(definition, { registry: own }))).summary;
  };
  expect((await summaryWith("shaped")).boundFor).toBe("true-volumes");
  expect(await summaryWith("plain")).toMatchObject({ boundFor: "none", advice: [expect.stringContaining("no shape")] });
});

test.each(["start", "mean", "end"])("with head at the %s, it brackets the optimum of a fine grid", async (at) => {
  const production = {
    use: "head",
    at,
    points: [
      [0, 2.4],
      [6, 2.8],
      [18.3, 3],
    ],
  };
  const definition = {
    version: 2,
    steps: 8,
    dams: [lake("tarn", 18.3, 9.1, 6.2, production, { finalValue: { use: "linear", value: 130 } })],
    inflows: { values: { tarn: FEW_YEARS.inflows.values.tarn } },
    prices: FEW_YEARS.prices,
  };
  const best = (await solveStudy(studyOf(definition, { grid: 0.1 }))).summary.objective;
  const { summary } = await solveStudy(studyOf(definition, { solver: { use: "sddp" } }));
  expect(summary.boundFor).toBe("true-volumes");
  expect(summary.bound / best).toBeGreaterThan(1 - 1e-7);
  expect(summary.bound / best).toBeLessThan(1.05);
  expect(summary.objective / best).toBeGreaterThan(0.99);
});

test("what it cannot take is refused by name, and by default goes to a grid solver with the reason", async () => {
  const constraints = [{ use: "release-cap", dam: "tarn", max: 5, at: [1], probability: 0.5 }];
  const error = await refusal(() => solved({}, { ...FEW_YEARS, constraints, solver: { use: "sddp" } }));
  expect(error.message).toContain('cannot take the constraint "release-cap"');
  const { summary } = await solved({}, { ...FEW_YEARS, constraints, grid: 5 });
  expect(summary.solver).toBe("exact");
  expect(summary.advice.join()).toContain('The "sddp" solver, which needs no grid, was not chosen');
});

test("an endless horizon has its closed form, and no final value", async () => {
  // Each year the tarn sells 7 hm3 at 30, and the 3 that it can keep at 90.
  const { summary } = await solveStudy(
    studyOf({
      version: 2,
      steps: 2,
      discount: 0.97,
      horizon: "endless",
      dams: [lake("tarn", 3, 0, 10, 1, { downstream: "basin" }), lake("basin", 1000, 500, 50, 0)],
      inflows: { values: { tarn: [10, 0], basin: [30, 30] } },
      prices: { values: [30, 90] },
    }),
  );
  const worth = (210 + 0.97 * 270) / (1 - 0.97 ** 2);
  expect(summary.solver).toBe("sddp");
  expect(Math.abs(summary.objective - worth)).toBeLessThan(4 * summary.standardError + 1e-6);
  expect(summary.bound / worth).toBeGreaterThan(1 - 1e-9);
  expect(summary.bound / worth).toBeLessThan(1.001);
});

test("a risk measure over more years than can be followed is near that of a fine grid", async () => {
  const { inflows, prices, dams } = valley({ downstream: undefined });
  const risk = { use: "cvar", weight: 0.5, worst: 0.3 };
  const definition = {
    version: 2,
    steps: 8,
    dams: [dams[0]],
    inflows: { values: { tarn: inflows.values.tarn } },
    prices,
    risk,
  };
  const gridded = (await solveStudy(studyOf(definition, { grid: 0.1 }))).summary;
  const { summary } = await solveStudy(studyOf(definition, { solver: { use: "sddp" } }));
  expect(summary.bound).toBeGreaterThan(gridded.objective);
  expect(summary.objective / gridded.objective).toBeCloseTo(1, 3);
  expect(summary.expectedGain / gridded.expectedGain).toBeCloseTo(1, 2);
});

test("a level that must always hold counts in the bound", async () => {
  const free = (await solved({}, FEW_YEARS)).summary;
  const { summary } = await solved({}, { ...FEW_YEARS, ...level(1, 11) });
  expect(summary.objective).toBeLessThan(free.objective - 10);
  expect(summary.bound - summary.objective).toBeLessThan(0.01 * (free.objective - summary.objective));
});

test("a limit on time returns the policy so far, with its gap", async () => {
  const { summary } = await solved({}, { solver: { seconds: 1e-6, gap: 1e-5 } });
  expect(summary.iterations).toBe(1);
  expect(summary.gap).toBeGreaterThan(1e-3);
  expect(summary.warnings.join()).toContain("Raise `solver.iterations` or `solver.seconds`");
});
