import { createRegistry, defineEvaporation, defineRisk } from "@headrace/core";
import { parseStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { example, exampleText, holdsFor, refusal, registry, studyOf } from "../../../test/support";

const markov = (...set) => example("markov-valley", ...set).problem;

test("each regime has its own blocks, and shares the side that does not tell them apart", () => {
  const [first, second] = markov().outcomes[2];
  expect([first, second].map(({ regime, prices }) => [regime, prices[0].price])).toEqual([
    [0, 3],
    [1, 4],
  ]);
  expect(first.inflows).toEqual(second.inflows);
});

test.each([
  ["[[0.9, 0.1], [0.3, 0.7]]", 0.75],
  ["[[0, 1], [1, 0]]", 0.5],
  ["[[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0.2, 0.8], [1, 0]]]", 1],
])("the year of %s starts in its steady state", (transitions, first) => {
  const { initial } = markov("regimes.initial=null", `regimes.transitions=${transitions}`).regimes;
  expect(initial).toEqual([expect.closeTo(first, 10), expect.closeTo(1 - first, 10)]);
});

test("timing, discount and risk reach the problem, and their defaults leave no trace", () => {
  expect(example("irrigation").problem).toMatchObject({ releaseFirst: true, endless: true, discounts: [1, 0.9] });
  expect(markov("risk={use: cvar, weight: 0.25, worst: 0.1}").risk.tails).toEqual([
    { weight: 0.75, worst: 1 },
    { weight: 0.25, worst: 0.1 },
  ]);
  expect(Object.keys(markov("discount=1", "horizon=year", "decide=after-inflow"))).toEqual(Object.keys(markov()));
});

test("fewer outcomes keep every dam's mean, and the driest outcome", () => {
  const outcome = fc.tuple(fc.integer({ min: -5, max: 90 }), fc.nat(40), fc.integer({ min: 1, max: 9 }));
  const { definition } = example("hydro-valley");
  const given = fc.tuple(
    fc.array(outcome, { minLength: 1, maxLength: 40, size: "max" }),
    fc.integer({ min: 1, max: 8 }),
    fc.boolean(),
  );
  return holdsFor(100, given, ([rows, most, paired]) => {
    const total = rows.reduce((sum, row) => sum + row[2], 0);
    const [upper, lower, weights] = [0, 1, 2].map((column) => [
      rows.map((row) => row[column] / (column === 2 ? total : 1)),
    ]);
    const [full, few] = [undefined, most].map((outcomes) => {
      const inflows = { values: { upper, lower }, weights, outcomes };
      const prices = paired ? { values: lower, paired } : { values: lower, outcomes };
      const [blocks] = studyOf(definition, { steps: 1, inflows, prices }).problem.outcomes;
      const all = blocks.flatMap(({ inflows, prices }) =>
        inflows.flatMap(({ volumes, weight }) =>
          prices.map((each) => ({ values: [...volumes, each.price, 1], weight: weight * each.weight })),
        ),
      );
      return {
        count: blocks.flatMap((block) => block.inflows).length,
        means: [0, 1, 2, 3].map((index) => all.reduce((sum, { values, weight }) => sum + weight * values[index], 0)),
        driest: Math.min(...all.map(({ values }) => values[0] + values[1])),
      };
    });
    expect(few.count).toBe(Math.min(most, full.count));
    expect(few.means).toEqual(full.means.map((mean) => expect.closeTo(mean, 10)));
    if (most > 1) expect(few.driest).toBeCloseTo(full.driest, 10);
  });
});

test.each([
  ["markov-valley", "regimes.transitions=[[0.5, 0.4], [0, 1]]", /transitions\[0\] sums to 0.9/],
  ["markov-valley", "regimes.transitions=[[1, 0]]", /1 rows for 2 regimes/],
  ["markov-valley", "regimes.transitions=[[1], [1]]", /list of 2 chances/],
  ["markov-valley", "regimes.transitions.2=null", /2 matrices for 3 steps/],
  ["markov-valley", "regimes.transitions=null", /transitions is missing/],
  ["markov-valley", "regimes.initial=C", /not a regime/],
  ["markov-valley", "regimes.names=[A, A]", /name of its own/],
  ["markov-valley", "regimes=null", /needs the study to have regimes/],
  ["markov-valley", "regimes={fit: 2, names: [A, B]}", /needs inflows.records/],
  ["markov-valley", "prices.regimes.B=null", /regimes.B is missing/],
  ["markov-valley", "prices.values=3", /cannot go with prices.regimes/],
  ["markov-valley", "inflows.weights=[1, 1, [0.5, 0.5]]", /weights\[1\] sums to 3/],
  ["irrigation", "discount=1", /Add a `discount`/],
  ["irrigation", "discount=0", /above 0/],
  ["irrigation", "prices.paired=true", /give the inflow away/],
  ["irrigation", "dams.0.finalValue={use: linear, value: 1}", /never reached/],
  ["irrigation", "constraints=[{use: tourist, min: 1, at: [1], probability: 1}]", /use: repeating/],
  ["tourist", "risk={use: cvar, weight: 1, worst: 0.5}", /cannot go with constraints/],
])("%s with %s is refused", async (name, setting, message) => {
  expect((await refusal(() => example(name, setting))).message).toMatch(message);
});

test.each([
  [defineRisk, [{ weight: 0.5, worst: 1 }], "risk", /risk plugin "odd" must return a list/],
  [defineRisk, [{ weight: 1, worst: 0 }], "risk", /risk plugin "odd" must return a list/],
  [defineEvaporation, () => -1, "dams.0.evaporation", /evaporation plugin "odd" gave -1 for 200 hm3/],
])("a plugin that misbehaves is named (%#)", async (define, made, key, message) => {
  const extended = createRegistry([
    ...registry.plugins,
    define({ name: "odd", description: "Odd.", create: () => made }),
  ]);
  const read = () => parseStudy(exampleText("hydro-valley"), { registry: extended, set: [`${key}={use: odd}`] });
  expect((await refusal(() => read().problem.dams[0].evaporation(5, 0))).message).toMatch(message);
});
