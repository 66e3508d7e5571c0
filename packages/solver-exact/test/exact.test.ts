import { solveStudy } from "@headrace/study";
import { bruteForce, countedGain, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  anyConstraint,
  example,
  expectHonest,
  holdsFor,
  refusal,
  solveExample,
  solveIfFeasible,
  studyOf,
  weighted,
} from "../../../test/support";
import { lowestPoint } from "../src/envelope";

describe("the tourist lake", () => {
  test("gives the thesis's bound and multiplier in few sweeps", async () => {
    const { summary } = await solveExample("tourist");
    expect(summary.bound).toBeCloseTo(250_136.18, 2);
    expect(summary.objective).toBeCloseTo(250_111.87, 2);
    expect(summary.constraints[0].multiplier).toBeCloseTo(111_024, 0);
    expect(summary.constraints[0].cost).toBeCloseTo(269_711.91 - 250_136.18, 1);
    expect(summary).toMatchObject({ kernel: "simd", standardError: 0, interpolated: false });
    expect(summary.iterations).toBeLessThanOrEqual(14);
    expect(summary.history.at(-1).bound).toBe(summary.bound);
  });

  test("a lottery attains the bound", async () => {
    const { summary } = await solveExample("tourist", "solver.randomize=true");
    expect(summary.objective).toBeCloseTo(summary.bound, 4);
    expect(summary.constraints[0].probability).toBeCloseTo(0.9, 9);
    expect(summary.lottery).toHaveLength(2);
  });

  test("Uzawa's method reaches the same bound", async () => {
    const { summary } = await solveExample("tourist", "solver={method: uzawa, step: 3000, iterations: 800}");
    expect(summary.bound).toBeCloseTo(250_136.18, 1);
  });

  test("Uzawa's method says so when it stops short", async () => {
    const { summary } = await solveExample("tourist", "solver={method: uzawa, step: 1, iterations: 3}");
    expect(summary.warnings.join()).toMatch(/Raise `step`/);
    expect(summary.constraints[0].probability).toBeGreaterThanOrEqual(0.9);
  });

  test("a slack constraint costs nothing", async () => {
    const { summary } = await solveExample("tourist", "constraints.0.probability=0.2");
    expect(summary).toMatchObject({ iterations: 1, gap: 0, constraints: [{ multiplier: 0, cost: 0 }] });
  });

  test("an unreachable probability gives the best that can be reached", async () => {
    const error = await refusal(() => solveExample("tourist", "constraints.0.probability=1"));
    expect(error).toMatchObject({
      code: "infeasible",
      message: expect.stringMatching(/at most 99.94% of years; 100% was asked/),
    });
  });

  test("certainty is reached where it can be", async () => {
    const { summary } = await solveExample(
      "tourist",
      "constraints.0={use: tourist, min: 40, at: [6, 7], probability: 1}",
    );
    expect(summary.constraints[0].probability).toBeCloseTo(1, 10);
    expect(summary.gap).toBeLessThan(1e-6);
  });

  test("a problem too large is refused with its size and the setting to change", async () => {
    const error = await refusal(() => solveExample("tourist", "grid=0.0001"));
    expect(error).toMatchObject({
      code: "too-large",
      message: expect.stringMatching(/800,001 storage levels.*Make `grid` coarser/),
    });
  });
});

test("SDDP.jl's hydro-thermal tutorial has its published optimum", async () => {
  expect((await solveExample("hydro-thermal")).summary.objective).toBeCloseTo(45_000 - 8333.333, 2);
});

const studies = smallStudies({ constraint: anyConstraint(), constraints: 3 });

test("a lottery is optimal: it is feasible, and brute force confirms a bound equal to its value", () =>
  holdsFor(150, studies, async (definition) => {
    const study = studyOf(definition, { solver: { randomize: true } });
    const solved = await solveIfFeasible(study);
    if (!solved) return;
    expectHonest(solved);
    const multipliers = solved.summary.constraints.map(({ multiplier }) => multiplier);
    const dual = bruteForce(
      study.problem,
      (year) => countedGain(study.problem, year) + weighted(multipliers, year.held),
    );
    const required = solved.summary.constraints.map((each) => each.required);
    expect(solved.summary.objective).toBeCloseTo(dual - weighted(multipliers, required), 5);
  }));

test("the default policy is reported truly, and is a lottery only with a warning", () =>
  holdsFor(100, studies, async (definition) => {
    const solved = await solveIfFeasible(studyOf(definition));
    if (!solved) return;
    expectHonest(solved);
    const warnings = solved.summary.warnings.filter((warning) => !warning.includes("`storage.min`"));
    expect(warnings.length > 0).toBe(solved.policy.lottery !== undefined);
  }));

test("one constraint is refused exactly when brute force cannot meet it", () =>
  holdsFor(100, smallStudies({ constraint: anyConstraint(), constraints: 1 }), async (definition) => {
    const study = studyOf(definition);
    const reachable =
      bruteForce(study.problem, ({ held }) => Number(held[0])) >= definition.constraints[0].probability - 1e-10;
    expect((await solveIfFeasible(study)) !== undefined).toBe(reachable);
  }));

test("progress is reported, and an abort stops the solve with its reason", async () => {
  const controller = new AbortController();
  const tasks = new Set();
  const onProgress = ({ task }) => {
    tasks.add(task);
    if (task === "sweep 3") controller.abort(new Error("enough"));
  };
  await expect(solveStudy(example("tourist"), { onProgress, signal: controller.signal })).rejects.toThrow(/^enough$/);
  expect([...tasks]).toEqual(["sweep 1", "sweep 2", "sweep 3"]);
});

test("the lowest point of some lines is that of a search over every crossing", () => {
  const line = fc.record({ intercept: fc.integer({ min: -5, max: 5 }), slope: fc.integer({ min: -3, max: 3 }) });
  return holdsFor(300, fc.array(line, { minLength: 1, maxLength: 6 }), async (lines) => {
    const heightAt = (at) => Math.max(...lines.map(({ intercept, slope }) => intercept + slope * at));
    const crossings = lines.flatMap((a) => lines.map((b) => (a.intercept - b.intercept) / (b.slope - a.slope)));
    const least = Math.min(...[0, 8, ...crossings.filter((at) => at > 0 && at < 8)].map(heightAt));
    const { at, height } = lowestPoint(lines, 8);
    expect(height).toBeCloseTo(least, 9);
    expect(heightAt(at)).toBeCloseTo(least, 9);
  });
});

test("a lottery that meets its probability and its bound shows no rounding noise", async () => {
  const { summary } = await solveExample("tourist", "solver.randomize=true");
  expect([summary.constraints[0].probability, summary.gap]).toEqual([0.9, 0]);
});
