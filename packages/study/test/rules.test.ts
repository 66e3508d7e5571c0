import { createReferee, createRegistry, createRiver, defineConstraint, schemas } from "@headrace/core";
import { createStudy, solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { refusal, registry } from "../../../test/support";

const dam = {
  name: "lake",
  storage: { max: 16, initial: 8 },
  release: { max: 6 },
  production: 10,
  elevation: [
    [0, 400],
    [4, 410],
    [16, 422],
  ],
  finalValue: { use: "linear", value: 300 },
};
const licence = (rule, own = {}, changes = {}) => ({
  version: 2,
  calendar: { start: "2027-04-01", step: "month" },
  steps: 6,
  grid: 1,
  dams: [{ ...dam, ...own }],
  inflows: {
    values: {
      lake: [
        [0, 2, 4],
        [0, 2, 6],
        [2, 4, 8],
        [0, 2, 4],
        [0, 0, 2],
        [0, 2, 4],
      ],
    },
  },
  prices: {
    values: [
      [20, 60],
      [20, 60],
      [10, 40],
      [20, 80],
      [20, 70],
      [20, 50],
    ],
  },
  constraints: [rule],
  ...changes,
});
const open = (definition, ...plugins) =>
  createStudy(definition, { registry: createRegistry([...registry.plugins, ...plugins]) });

// The optima are those of a plain recursion over every state.
test.each([
  [
    { use: "flow", of: "release", max: 0, during: { from: "2027-06-01", to: "2027-08-31" }, probability: 1 },
    8569.92455,
  ],
  [{ use: "flow", min: 2, probability: 0.9 }, 10235.83757],
  [{ use: "flow", share: 0.5, probability: 0.9 }, 10936.18141],
  [{ use: "ramp", of: "release", max: 1, probability: 0.9 }, 9313.28981],
  [
    { use: "total", of: "release", min: 8, during: { from: "2027-05-01", to: "2027-06-30" }, probability: 0.9 },
    10748.82059,
  ],
  [{ use: "level", min: "418 m", at: [4, 5], probability: 0.8 }, 9910.87307],
  [{ use: "tourist", min: "75%", at: [4, 5], probability: 0.8 }, 9910.87307],
  [{ use: "level", min: 10, tolerated: 2, probability: 0.8 }, 10446.61552],
])("%o has its known optimum", async (rule, optimum) => {
  const { summary } = await solveStudy(open(licence(rule, {}, { solver: { randomize: true } })));
  expect(summary.objective).toBeCloseTo(optimum, 3);
});

const ownRamp = defineConstraint({
  name: "own-ramp",
  description: "It only says whether it holds.",
  create: () => ({
    initial: null,
    next: (last, { release }) => (last === false || (last !== null && Math.abs(release - last) > 1) ? false : release),
    holds: (last) => last !== false,
  }),
});

/** The fines of a year with these releases and an inflow of 3 in every step, and its verdict. */
function judged({ problem }, releases) {
  const [river, referee] = [createRiver(problem), createReferee(problem)];
  let [storage, states] = [[8], referee.start];
  const fines = releases.map((release, step) => {
    const record = referee.charge(states, river.advance({ step, storage, inflow: [3], price: 0 }, [release]));
    [storage, states] = [[record.dams[0].storage], referee.next(states, record)];
    return record.fines?.[0];
  });
  return { fines, held: states[0] };
}

test.each([
  [{ use: "ramp", max: 1, cost: 10 }, [0, 15, 0, 0, 20, 0], false],
  [{ use: "ramp", max: 1, cost: 10, tolerated: 1 }, [0, 0, 0, 0, 20, 0], false],
  [{ use: "own-ramp", cost: 10 }, [0, 10, 0, 0, 10, 0], false],
  [{ use: "own-ramp", cost: 10, tolerated: 2 }, [0, 0, 0, 0, 0, 0], true],
  [{ use: "total", max: 5, at: [0, 2], cost: 10 }, [0, 0, 10, 0, 0, 0], false],
  [{ use: "tourist", min: 8, at: [3, 4, 5], cost: 10 }, [0, 0, 15, 35, 25, 0], false],
])("%o fines each miss, and goes on after it", (rule, fines, held) => {
  expect(judged(open(licence(rule), ownRamp), [2, 4.5, 4, 5, 2, 2])).toEqual({ fines, held });
});

test("storages take metres and percentages, and a rule curve is straight between its dates", () => {
  const rule = {
    use: "level",
    min: [
      ["2027-05-01", "410 m"],
      ["2027-07-01", "100%"],
    ],
    probability: 0.5,
  };
  const { dams, constraints } = open(
    licence(rule, { storage: { min: "405 m", max: "420 m", initial: "50%" } }),
  ).problem;
  expect([dams[0].storage.min[0], dams[0].storage.max[0], dams[0].storage.initial]).toEqual([2, 14, 8]);
  expect([1, 2, 3, 6].map((instant) => constraints[0].linear.limits(instant)[0].min)).toEqual([
    4,
    expect.closeTo(4 + (10 * 31) / 61, 9),
    14,
    14,
  ]);
});

test("a plugin keeps its own name and keys, and its numbers take units", () => {
  let given = {};
  const level = defineConstraint({
    name: "level",
    description: "Not the built-in one.",
    options: {
      type: "object",
      properties: { min: schemas.volume, flow: { type: "number" }, cost: { type: "number" } },
    },
    create(options) {
      given = options;
      return { initial: true, next: (held) => held, holds: (held) => held };
    },
  });
  const { problem, warnings } = open(
    licence({ use: "level", min: "412 m", flow: "1 m3/s", cost: 5, probability: 0.9 }),
    level,
  );
  expect(given).toEqual({ min: 6, flow: expect.closeTo(30.5 * 0.0864, 9), cost: 5 });
  expect(problem.constraints[0].cost).toBeUndefined();
  expect(warnings).toEqual(
    expect.arrayContaining([
      expect.stringContaining("mean length"),
      expect.stringContaining('"level" takes the place'),
    ]),
  );
});

test.each([
  [
    licence({ use: "tourist", min: "418 m", at: [2], probability: 1 }, { elevation: undefined }),
    /constraints\[0\].min is "418 m", but "lake" has no `elevation`/,
  ],
  [licence({ use: "level", max: "430 m", probability: 1 }), /constraints\[0\].max is "430 m".*400 to 422 m/],
  [
    licence(
      { use: "level", min: 2, hard: true },
      {
        elevation: [
          [0, 400],
          [4, 399],
        ],
      },
    ),
    /elevation\[1\] does not rise/,
  ],
  [
    licence({ use: "level", min: 2, hard: true }, { storage: { max: "90%", initial: 1 } }),
    /storage.max is "90%".*this limit sets/,
  ],
  [licence({ use: "level", min: [1, 2], probability: 1 }), /min has 2 values/],
  [licence({ use: "level", min: 2, hard: true, cost: 3 }), /has `hard` and `cost`. Keep one/],
  [licence({ use: "level", min: 2, probability: "often" }), /probability is "often".*`most`/],
  [licence({ use: "flow", min: 2, at: [6], hard: true }), /counts steps, which run from 0 to 5/],
  [licence({ use: "ramp", hard: true }), /needs `max`, or `up` and `down`/],
])("bad rule %# names its place and its cure", async (definition, message) => {
  expect((await refusal(() => open(JSON.parse(JSON.stringify(definition))))).message).toMatch(message);
});
