import { decide, simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { studyOf } from "../../../test/support";

const lake = { name: "lake", storage: { min: [0, 8, 8], max: 10, initial: 8 }, release: { max: 10 }, production: 1 };
/** The first step's price empties the lake, and the inflow cannot refill it. */
const seasonal = {
  version: 1,
  steps: 3,
  grid: 1,
  dams: [lake],
  inflows: { values: { lake: 1 } },
  prices: { values: [10, 1, 1] },
};
const solveWith = (changes = {}, options = {}) => solveStudy(studyOf(seasonal, changes), options);
const warningsOf = ({ summary }) => summary.warnings.filter((warning) => warning.includes("storage.min"));

test("the warning says where, how often and by how much, and its cure works", async () => {
  const [warning, ...others] = warningsOf(await solveWith());
  expect(others).toEqual([]);
  expect(warning).toMatch(
    /^"lake" .* 100% of years \(an estimate from 2,000 simulated years\), by up to 7 hm3.*at instant 2,/,
  );
  const cured = await solveWith({ constraints: [parse(/`(\{.*\})`/.exec(warning)[1])] });
  expect([warningsOf(cured), cured.summary.objective]).toEqual([[], 21]);
});

test.each([
  [{ solver: { use: "milestones" } }, /"lake"/],
  [{ solver: { use: "viability", gain: 90 } }, /"lake"/],
  [{ decide: "before-inflow" }, /by up to 6 hm3/],
  [{ calendar: { start: "2027-01-01", step: "month" } }, /on 2027-03-01/],
  [
    {
      solver: { use: "dadp" },
      dams: [{ ...lake, name: "top", storage: { max: 2, initial: 0 }, downstream: "lake" }, lake],
      inflows: { values: { top: 0, lake: 1 } },
    },
    /^"lake".* 400 simulated years.*dam: "lake"/,
  ],
])("it is given with %j", async (changes, wording) => {
  expect(warningsOf(await solveWith(changes))).toEqual([expect.stringMatching(wording)]);
});

test("it is not given for a lake that stays above, at a minimum that is rounded, nor for a draft", async () => {
  const dams = [{ ...lake, storage: { min: [0, 0.1 + 0.2, 0.1 + 0.2], max: 10, initial: 8 } }];
  const above = await solveWith({ dams, grid: 0.1, inflows: { values: { lake: 0.3 } } });
  expect(warningsOf(above)).toEqual([]);
  expect((await simulate(above.policy, { scenarios: 10 })).dams[0].underMinimum.probability).toBe(0);
  expect(warningsOf(await solveWith({}, { draft: true }))).toEqual([]);
});

test("a constant minimum costs no simulation, and has no figures", async () => {
  const tasks = [];
  const dams = [{ ...lake, storage: { min: 2, max: 10, initial: 8 } }];
  const { policy } = await solveWith({ dams }, { onProgress: ({ task }) => tasks.push(task) });
  expect(tasks).not.toContain("simulating");
  expect((await simulate(policy, { scenarios: 10 })).dams[0].underMinimum).toBeUndefined();
});

test("a simulation counts the steps that end under it", async () => {
  const { policy } = await solveWith({ inflows: { values: { lake: [1, [1, 9], 1] } } });
  const { underMinimum } = (await simulate(policy, { scenarios: 20_000 })).dams[0];
  expect(underMinimum).toMatchObject({ probability: expect.closeTo(0.5, 1), mean: 7, max: 7 });
  expect(underMinimum.steps.map(({ probability, max }) => [probability, max])).toEqual([
    [0, 0],
    [underMinimum.probability, 7],
    [underMinimum.probability, 6],
  ]);
});

test("a decision says how far under the step ends, or may end before its inflow is seen", async () => {
  const depth = ({ policy }, storage, inflow) =>
    decide(policy, { step: 1, storage: [storage], inflow, price: 1 }).dams[0].underMinimum;
  const after = await solveWith();
  expect([depth(after, 3, [1]), depth(after, 7, [1])]).toEqual([4, undefined]);
  const before = await solveWith({ decide: "before-inflow", inflows: { values: { lake: [1, [2, 9], 1] } } });
  expect([depth(before, 3, undefined), depth(before, 6, undefined)]).toEqual([3, undefined]);
});
