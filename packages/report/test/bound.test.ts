import { expect, test } from "vitest";
import { solveExample } from "../../../test/support";
import { chartsOf, gather, headline } from "../src";
import { reportPage } from "../src/page";
import { constraintsTable, figuresTable, reliabilityRows, reliabilityTable } from "../src/text";

const tourist = await gather(await solveExample("tourist"), { scenarios: 20 });

function shown(changes) {
  const summary = { ...tourist.policy.summary, ...changes };
  const points = [0.8, 0.9].map((required) => ({ required, summary }));
  const data = {
    ...tourist,
    policy: { ...tourist.policy, summary },
    reliability: { name: "tourist", constraint: 0, points },
  };
  const captions = Object.fromEntries(chartsOf(data).map(({ id, caption }) => [id, caption]));
  return { summary, points, data, captions, distance: headline({ ...data, reliability: undefined }).at(-1) };
}

const ON_GRID = [
  "grid",
  "grid",
  "upper bound for policies on the grid",
  /^no policy on the grid that meets the constraints does better$/,
  /is the best on the grid\.$/,
];

test.each([
  [{}, ...ON_GRID],
  [{ boundFor: undefined }, ...ON_GRID],
  [
    { interpolated: true },
    "grid",
    "discretised",
    "upper bound of the discretised problem",
    /only for the discretised problem/,
    /^No policy in the discretised problem .* is the best in the discretised problem\.$/,
  ],
  [
    { boundFor: "true-volumes", interpolated: true },
    "true-volumes",
    "all policies",
    "upper bound for all policies",
    /^no policy that meets the constraints does better, whatever/,
    /^No policy that meets .* is the best\.$/,
  ],
])("a bound is worded alike everywhere: %j", (changes, boundFor, tag, name, meaning, best) => {
  const { summary, points, captions, distance } = shown({ gap: 0, ...changes });
  expect(distance).toMatch(best);
  expect(figuresTable(summary, false).rows[1]).toEqual(["Upper bound", "250,136", expect.stringMatching(meaning)]);
  expect(reliabilityTable(points, 0).rows[0].slice(3, 5)).toEqual(["250,136", tag]);
  expect(reliabilityRows(points, 0).map((row) => row.at(-1))).toEqual(["bound_for", boundFor, boundFor]);
  for (const text of [
    distance,
    constraintsTable(summary).notes[0],
    captions.convergence,
    captions.reliability,
    captions["reliability-price"],
  ]) {
    expect(text).toContain(name);
  }
});

test.each([
  [{ boundFor: "none" }, ["Unproved bound", "250,136"], /not proved to be a bound/],
  [{ boundFor: "none", boundBeaten: true }, ["Upper bound", "unknown"], /too coarse/],
  [{ boundFor: undefined, boundBeaten: true }, ["Upper bound", "unknown"], /too coarse/],
])("no gap is claimed without a proved bound: %j", (changes, cells, why) => {
  const { summary, data, captions, distance } = shown(changes);
  expect(figuresTable(summary, false).rows.slice(1)).toEqual([[...cells, expect.stringMatching(why)]]);
  expect(distance).toMatch(why);
  expect(captions.reliability).toMatch(/exact\. No bound is drawn where none is proved\.$/);
  expect(reportPage(data)).not.toMatch(/does better|of the best|>Gap</);
});

test.each([
  [{ solver: "mine", approximate: true }, true],
  [{ solver: "dadp" }, false],
])("prices are called estimates by what the solver says, not by its name: %j", (changes, estimated) => {
  const { summary, captions } = shown(changes);
  const texts = [constraintsTable(summary).notes[1], captions["reliability-price"], captions["water-values"]];
  expect(texts.map((text) => text.includes("estimate"))).toEqual([estimated, estimated, estimated]);
});

test("the report gives the solver's advice, and none of its own", () => {
  expect(reportPage(shown({ advice: ["Try more sweeps."] }).data)).toContain("Try more sweeps.");
  expect(reportPage(shown({ gap: 0.1 }).data)).not.toContain("lottery");
});
