import { decide, measure, simulate, waterValues } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { anyConstraint, holdsFor, refusal, solveExample, solveIfFeasible, studyOf } from "../../../test/support";
import { Histogram } from "../src/histogram";

const { policy, summary } = await solveExample("tourist");

test("simulation agrees with the exact figures, and depends only on the seed", async () => {
  const [first, again, other] = await Promise.all(
    [3, 3, 4].map((seed) => simulate(policy, { scenarios: 20_000, seed })),
  );
  expect(again).toEqual(first);
  expect(other.gain.mean).not.toBe(first.gain.mean);
  expect(Math.abs(first.gain.mean - summary.objective)).toBeLessThan(4 * first.gain.standardError);
  expect(Math.abs(first.constraints[0].probability - 0.90022)).toBeLessThan(4 * first.constraints[0].standardError);
});

test("the statistics are those of the years played", async () => {
  const years = [];
  const { gain, dams, constraints } = await simulate(policy, { scenarios: 2000, onYear: (year) => years.push(year) });
  const sorted = (read) => years.map(read).sort((a, b) => a - b);
  const gains = sorted((year) => year.gain);
  const mean = gains.reduce((a, b) => a + b) / 2000;
  expect(gain.mean).toBeCloseTo(mean, 6);
  expect(gain.standardDeviation).toBeCloseTo(
    Math.sqrt(gains.reduce((sum, each) => sum + (each - mean) ** 2, 0) / 1999),
    6,
  );
  expect(Math.abs(gain.quantiles.p05 - gains[99])).toBeLessThan(64);
  expect(dams[0].storage[6].p25).toBe(sorted(({ steps }) => steps[5].dams[0].storage)[499]);
  expect(dams[0].release[2].p95).toBe(sorted(({ steps }) => steps[2].dams[0].release)[1899]);
  const depths = sorted(({ steps }) => 50 - Math.min(steps[5].dams[0].storage, steps[6].dams[0].storage)).filter(
    (depth) => depth > 0,
  );
  expect(constraints[0].misses).toMatchObject({
    years: depths.length,
    depth: { max: depths.at(-1) },
    length: { max: 2 },
  });
});

test("a histogram's quantiles are within a bin of the true ones", () =>
  holdsFor(
    200,
    fc.array(fc.double({ min: -1e9, max: 1e9, noNaN: true }), { minLength: 1, maxLength: 80 }),
    async (values) => {
      const histogram = new Histogram(64);
      for (const value of values) histogram.add(value);
      const sorted = values.toSorted((a, b) => a - b);
      const width = (sorted.at(-1) - sorted[0]) / 16 + 1e-5;
      expect(Math.abs(histogram.summary().p50 - sorted[Math.ceil(values.length / 2) - 1])).toBeLessThanOrEqual(width);
    },
  ));

test("a measurement is exact within its budget, and has an honest error beyond it", async () => {
  expect(await measure(policy)).toMatchObject({ scenarios: 0, objective: expect.closeTo(summary.objective, 5) });
  const estimates = await Promise.all(
    [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => measure(policy, { budget: 0, scenarios: 4000, seed })),
  );
  const squares = estimates.map(
    ({ objective, standardError }) => ((objective - summary.objective) / standardError) ** 2,
  );
  expect(squares.reduce((a, b) => a + b) / 8).toBeLessThan(3);
  expect(squares.reduce((a, b) => a + b) / 8).toBeGreaterThan(0.2);
});

test("water values have their closed form when prices are known", async () => {
  const { policy: simple } = await solveStudy(
    studyOf({
      version: 1,
      steps: 2,
      grid: 1,
      dams: [{ name: "lake", storage: { max: 5, initial: 5 }, release: { max: 2 }, production: 10 }],
      inflows: { values: { lake: 0 } },
      prices: { values: [3, 7] },
    }),
  );
  expect((await waterValues(simple)).map(({ value }) => value)).toEqual([70, 70, 30, 30, 0, 0, 70, 70, 0, 0, 0, 0]);
});

describe("decide", () => {
  test("repeats the simulated releases, and no alternative beats them", async () => {
    const years = [];
    await simulate(policy, { scenarios: 30, onYear: (year) => years.push(year) });
    for (const { step, price, dams } of years.flatMap(({ steps }) => steps)) {
      const [advice] = decide(policy, { step, price, storage: [dams[0].before], inflow: [dams[0].inflow] }).dams;
      expect(advice.release).toBe(dams[0].release);
      expect(Math.min(0, ...advice.alternatives.map(({ loss }) => loss))).toBeGreaterThan(-1e-6);
    }
  });

  test("takes volumes off the grid and outside the study, and stops at the level", () => {
    expect(decide(policy, { step: 5, storage: [57.3], inflow: [1.9], price: 61.5 }).dams[0]).toMatchObject({
      release: 9.2,
      storage: 50,
    });
    expect(decide(policy, { step: 5, storage: [70], inflow: [500], price: 1 }).dams[0]).toMatchObject({ storage: 80 });
  });

  test("asks for the year so far only when it matters", async () => {
    const { policy: long } = await solveExample(
      "tourist",
      "constraints.0.at=[5, 6, 7]",
      "constraints.0.probability=0.8",
    );
    const situation = { step: 6, storage: [54], inflow: [0], price: 58 };
    expect((await refusal(() => decide(long, situation))).message).toMatch(/needs .*earlier storage.* instant 5/);
    const [held, lost] = [52, 40].map(
      (storage) => decide(long, situation, { past: [{ storage: [storage] }] }).dams[0].storage,
    );
    expect(held).toBe(50);
    expect(lost).toBeLessThan(50);
  });

  test("refuses a step or a storage that does not exist, and a lottery without its member", async () => {
    const situation = { step: 0, storage: [40], inflow: [0], price: 1 };
    expect(() => decide(policy, { ...situation, step: 11 })).toThrow(/Steps run from 0 to 10/);
    expect(() => decide(policy, { ...situation, storage: [81] })).toThrow(/from 0 to 80/);
    const { policy: lottery } = await solveExample("tourist", "solver.randomize=true");
    expect(() => decide(lottery, situation)).toThrow(/--member/);
  });
});

test("looking steps up gives the figures of playing each of them", () =>
  holdsFor(25, smallStudies({ real: true, constraint: anyConstraint() }), async (definition) => {
    const solved = await solveIfFeasible(studyOf(definition, { solver: { randomize: true } }));
    if (!solved) return;
    const options = { scenarios: 2500, seed: 3 };
    expect(await simulate(solved.policy, options)).toEqual(await simulate(solved.policy, { ...options, onYear() {} }));
  }));

test("a spill that seldom happens has a median of exactly 0", () => {
  const histogram = new Histogram(8);
  for (let index = 0; index < 100; index++) histogram.add(index < 90 ? 0 : index === 99 ? 500 : 0.01 * index);
  expect(histogram.summary()).toMatchObject({ p05: 0, p50: 0, p75: 0, max: 500 });
});
