import { checkStudy, solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { example, refusal } from "../../../test/support";

const dated = (...set) => example("tourist", "calendar={start: 2027-01-01, step: month}", ...set);
const during = (from, to) => ["constraints.0.at=null", `constraints.0.during={from: ${from}, to: ${to}}`];
const REPEATING = "dams.0.finalValue={use: repeating}";
const pond = (max) => ["decide=before-inflow", "constraints=null", `dams.0.storage={max: ${max}, initial: 0}`];

test.each([
  [during("2027-07-01", "2027-08-31"), /during.to is 2027-08-31.* last on 2027-08-01. Write 2027-09-01/],
  [during("2027-06-15", "2027-08-01"), /during.from is 2027-06-15.* first on 2027-07-01. Write 2027-06-01/],
  [["discount=0.05"], /factor, not a rate: for 5% a year, write 0.99594/],
  [["constraints.0.min=425"], /level of 425 hm3, but "lake" holds from 0 to 80/],
  [["dams.0.evaporation=70"], /takes 70 hm3 a step/],
  [["dams.0.evaporation={use: surface, depth: 80, area: [[0, 1e6], [80, 5e6]]}"], /areas in km2/],
  [["dams.0.release.min=39"], /asks for 429 hm3/],
  [["dams.0.release.min=41"], /above release.max in every step/],
  [[REPEATING, "calendar.step=week", "constraints=null"], /spans 77 days/],
  [pond(0), /"lake" stores nothing/],
  [[...pond(2), "dams.0.release.min=4"], /only 2 hm3.* shortage while it spills/],
])("%j is warned about", (set, warning) => {
  expect(dated(...set).warnings).toEqual([expect.stringMatching(warning)]);
});

test("their sound neighbours are not", () => {
  const sound = ["discount=0.99", "dams.0.evaporation=1", "dams.0.release.min=4", "decide=before-inflow"];
  expect(dated(...sound, ...during("2027-06-29", "2027-09-02")).warnings).toEqual([]);
  const weeks = ["calendar.step=week", "steps=52", "inflows={values: {lake: 2}}", "prices={values: 5}"];
  expect(dated(REPEATING, ...weeks).warnings).toEqual([]);
});

test.each([
  ["discount=5%", /factor for each step, not a rate/],
  ["discount=5", /factor for each step, not a rate/],
  ["regimes=2", /write {fit: 2}/],
  ["dams.0.evaporation=80 mm", /use: surface/],
])("%s gets a hint", async (set, hint) => {
  expect((await refusal(() => dated(set))).message).toMatch(hint);
});

test("a solver that will not do names those that would", async () => {
  const { message } = await refusal(() => checkStudy(example("three-dams", "solver={use: milestones}")));
  expect(message).toMatch(/Change `solver.use` to "exact" or "sddp" or "dadp"\./);
});

test("a level outside the lake is not blamed on the grid", async () => {
  const { message } = await refusal(() => solveStudy(dated("constraints.0.min=425", "dams.0.evaporation=0.3")));
  expect(message).toMatch(/outside the lake's 0 to 80 hm3/);
  expect(message).not.toMatch(/grid/);
});
