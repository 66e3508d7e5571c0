import { decodePolicy, encodePolicy, settleStudy, solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { example, registry, solveExample, studyOf } from "../../../test/support";

const REPEATING = "dams.0.finalValue={use: repeating}";
const storages = [0, 10, 24, 40, 62, 80];
const worthsOf = ({ problem }) => storages.map((storage) => problem.dams[0].finalValue(storage));

test("a repeating final value is the worth of storage before a long run of the same year", async () => {
  const { definition } = example("tourist", "constraints=null", "dams.0.finalValue=null", "dams.0.release.max=26");
  const repeated = (rows) => new Array(15).fill(rows).flat();
  const long = await solveStudy(
    studyOf(definition, {
      steps: 15 * definition.steps,
      inflows: { values: { lake: repeated(definition.inflows.values.lake) } },
      prices: { values: repeated(definition.prices.values) },
    }),
  );
  const { study, summary } = await solveStudy(
    studyOf(definition, { dams: [{ ...definition.dams[0], finalValue: { use: "repeating" } }] }),
  );
  const worth = (instant, storage) => long.policy.worth(instant, [storage]);
  expect(worthsOf(study)).toEqual(storages.map((storage) => expect.closeTo(worth(0, storage) - worth(0, 40), 0)));
  expect(summary.objective).toBeCloseTo(worth(0, 40) - worth(definition.steps, 40), 0);
  expect(summary.iterations).toBeGreaterThan(2);
  expect(summary.warnings).toEqual([]);
});

test("it settles under a constraint, and its policy file holds the result", async () => {
  const solved = await solveExample("tourist", REPEATING);
  expect(solved.summary.warnings).toEqual([]);
  expect(solved.summary.constraints[0].probability).toBeGreaterThanOrEqual(0.9);
  const worths = worthsOf(solved.study);
  expect(worths).toEqual(worths.toSorted((a, b) => a - b));
  expect(worths[0]).toBeLessThan(0);
  expect(worthsOf(decodePolicy(encodePolicy(solved), { registry }).study)).toEqual(worths);
});

test("a solver that counts in probability gets the worth of the expected gain", async () => {
  const viable = await settleStudy(
    example("tourist", REPEATING, "solver={use: viability, gain: 200000}", "constraints.0.probability=null"),
  );
  expect(viable.solver.name).toBe("viability");
  expect(worthsOf(viable)).toEqual(worthsOf(await settleStudy(example("tourist", REPEATING, "constraints=null"))));
});

test("in a valley, water higher up is worth more, since it passes both dams", async () => {
  const { study } = await solveExample("hydro-valley", REPEATING, "dams.1.finalValue={use: repeating}");
  const [upper, lower] = study.problem.dams.map(({ finalValue }) => finalValue(200) - finalValue(100));
  expect(lower).toBeGreaterThan(0);
  expect(upper).toBeGreaterThan(lower);
});

test("a lake that takes centuries to empty is warned about", async () => {
  const { summary } = await solveExample(
    "irrigation",
    REPEATING,
    "decide=null",
    "horizon=null",
    "discount=null",
    "inflows={values: {lake: 0}}",
    "prices.values=1",
    "dams.0={name: lake, storage: {max: 300, initial: 0}, release: {max: 1}, production: 1, finalValue: {use: repeating}}",
  );
  expect(summary.warnings).toEqual([expect.stringMatching(/still moved by 1% after 100 years/)]);
});

test("a probability that the grid cannot reach puts no price on the water left", async () => {
  const coarse = [REPEATING, "grid=16", "constraints.0.probability=0.999"];
  const settled = await settleStudy(example("tourist", ...coarse));
  expect(settled.warnings).toEqual([expect.stringMatching(/leaves out .* "tourist": 99.9% of years .* on this grid/)]);
  expect(settled.problem.constraints[0].probability).toBe(0.999);
  const free = worthsOf(await settleStudy(example("tourist", ...coarse, "constraints=null")));
  expect(worthsOf(settled)).toEqual(free.map((worth) => expect.closeTo(worth, -1)));
});
