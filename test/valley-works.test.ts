// Gates, price blocks and `decide: target` in the valley's engine and in DADP, against every order played on the river.
import { createEngine, createRegistry, defineConstraint, defineGain, hasFeature } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { createStudy, decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { anyConstraint, example, holdsFor, refusal, solveIfFeasible, registry as usual } from "./support";
import { worthOf } from "./valley-oracle";

const head = (name) => ({
  name,
  description: name,
  options: { type: "object", properties: { field: { type: "string" } } },
});
const registry = createRegistry([
  ...new Set([...standardPlugins, ...usual.list("constraint")]),
  defineGain({
    ...head("bonus"),
    create:
      ({ field }) =>
      (step) =>
        5 * Math.sin(1.3 * step[field]),
  }),
  defineConstraint({
    ...head("busy"),
    create: () => ({ initial: true, next: (held, step) => held && step.energy >= 1.7, holds: (held) => held }),
  }),
]);
const studyOf = (definition, changes = {}) => createStudy({ ...definition, ...changes }, { registry });

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const BLOCKS = [
  { share: 0.25, factor: 1.9 },
  { share: 0.25, factor: -0.4 },
  { share: 0.5, factor: 1.1 },
];

/** Real rivers with gates, blocks and any timing. Below another dam, a plant with blocks is given a lake. */
function studies(dams, steps, { constraint, timings = [undefined, "before-inflow", "target"] } = {}) {
  const widest = fc.integer({ min: 0, max: dams > 2 ? 1 : 3 });
  return fc
    .tuple(
      fc.oneof(...[false, true].map((real) => smallStudies({ dams, steps, constraint, constraints: 1, real }))),
      listOf(maybe(fc.oneof(widest, listOf(widest, steps))), dams),
      fc.constantFrom(undefined, BLOCKS),
      fc.constantFrom(...timings),
      fc.option(fc.constantFrom("energy", "spill", "storage", "before", "inflow", "arrivals"), { freq: 2 }),
    )
    .map(([study, gates, blocks, decide, field]) => ({
      ...study,
      decide,
      prices: { ...study.prices, blocks, paired: study.prices.paired && !decide },
      constraints: study.constraints.map((each) => ({ ...each, probability: each.probability / 2 })),
      dams: study.dams.map((dam, index) => {
        const fed = study.dams.some(({ downstream }) => downstream === dam.name);
        const storage = blocks && fed && dam.storage.max === 2 ? { ...dam.storage, max: 3 } : dam.storage;
        const gains =
          field && !(field === "inflow" && decide === "before-inflow") ? [{ use: "bonus", field }] : undefined;
        return { ...dam, storage, gates: gates[index], gains: dam.gains ?? gains };
      }),
    }));
}

/** Skips a study whose constraint no orders can meet. */
function feasible(definition) {
  const study = studyOf(definition);
  fc.pre(worthOf(study.problem, { gain: 0, multipliers: [1] }) >= study.problem.constraints[0].probability);
  return study;
}

const reopened = (solved) => decodePolicy(encodePolicy(solved), { registry }).policy;

function expectHonest({ summary, policy }) {
  const { problem } = policy;
  const plain = { ...problem, risk: undefined };
  expect(worthOf(problem, { policy })).toBeCloseTo(summary.objective, 7);
  expect(worthOf(plain, { policy })).toBeCloseTo(summary.expectedGain, 7);
  for (const { probability, required } of summary.constraints) {
    expect(worthOf(plain, { policy, gain: 0, multipliers: [1] })).toBeCloseTo(probability, 9);
    expect(probability).toBeGreaterThanOrEqual(required - 1e-9);
  }
}

describe("exact", () => {
  test.each([
    [2, 2, 25],
    [3, 2, 5],
  ])("finds the optimum of %i dams", (dams, steps, runs) =>
    holdsFor(runs, studies(dams, steps), async (definition) => {
      const solved = await solveStudy(studyOf(definition, { solver: { use: "exact" } }));
      expect(solved.summary.objective).toBeCloseTo(worthOf(solved.study.problem), 7);
      expectHonest({ ...solved, policy: reopened(solved) });
    }),
  );

  test("meets a constraint, and its bound is that of the best orders at its multiplier", () =>
    holdsFor(15, studies(2, 2, { constraint: anyConstraint(2) }), async (definition) => {
      const { problem } = feasible(definition);
      const solved = await solveStudy(studyOf(definition, { solver: { use: "exact", randomize: true } }));
      const [{ multiplier, required }] = solved.summary.constraints;
      expect(solved.summary.bound).toBeCloseTo(
        worthOf(problem, { multipliers: [multiplier] }) - multiplier * required,
        4,
      );
      expectHonest({ ...solved, policy: reopened(solved) });
    }));

  test("finds the optimum where lakes evaporate", () =>
    holdsFor(8, studies(2, 2), async (definition) => {
      const dams = definition.dams.map((dam) => ({ ...dam, evaporation: 1 }));
      const solved = await solveStudy(studyOf(definition, { dams, solver: { use: "exact" } }));
      expect(solved.summary.objective).toBeCloseTo(worthOf(solved.study.problem), 7);
      expectHonest(solved);
    }));

  test("finds the optimum under a risk measure", () =>
    holdsFor(12, fc.oneof(studies(1, 3), studies(2, 2)), async (definition) => {
      const risk = { use: "cvar", worst: 0.4, weight: 0.6 };
      const solved = await solveStudy(studyOf(definition, { risk, solver: { use: "exact" } }));
      expect(solved.summary.objective).toBeCloseTo(worthOf(solved.study.problem), 7);
      expectHonest(solved);
    }));

  test("values an endless horizon as very many years", () =>
    holdsFor(4, studies(1, 2), async (definition) => {
      const dams = definition.dams.map((dam) => ({ ...dam, finalValue: undefined }));
      const changes = { dams, horizon: "endless", discount: 0.5, solver: { use: "exact" } };
      const { summary, study } = await solveStudy(studyOf(definition, changes));
      const { problem } = study;
      const again = (list) => list && Array.from({ length: 16 }, () => list).flat();
      const [dam] = problem.dams;
      const inYear = (step) => ({ ...step, instant: 2 - (step.instant % 2) });
      const long = {
        ...problem,
        steps: 32,
        outcomes: again(problem.outcomes),
        regimes: problem.regimes && { ...problem.regimes, transitions: again(problem.regimes.transitions) },
        discounts: Array.from({ length: 33 }, (_, instant) => 0.5 ** instant),
        dams: [
          {
            ...dam,
            gates: again(dam.gates),
            production: (release, step) => dam.production(release, inYear(step)),
            gainTerm: dam.gainTerm && ((step) => dam.gainTerm(inYear(step))),
            storage: { ...dam.storage, min: again(dam.storage.min), max: again(dam.storage.max) },
            release: { min: again(dam.release.min), max: again(dam.release.max) },
          },
        ],
      };
      expect(summary.objective).toBeCloseTo(worthOf(long), 5);
    }));

  test("takes blocks that are not in proportion to the price, and regimes that show only in the inflow", () =>
    holdsFor(12, studies(2, 2, { timings: [undefined, "target"] }), async (definition) => {
      const { problem: given } = studyOf(definition);
      const problem = {
        ...given,
        blocks: (step, price) =>
          BLOCKS.map(({ share }, block) => ({ share, price: price + 9 * Math.sin(step + block * price) })),
        regimes: given.regimes && { ...given.regimes, limits: given.outcomes.map(() => [2]) },
      };
      fc.pre(!hasFeature(problem, "arrivals-by-block"));
      const engine = createEngine(problem);
      const { value } = await engine.sweep({ gain: 1, multipliers: [], toll: 0 });
      expect(value).toBeCloseTo(worthOf(problem), 7);
      expect(worthOf(problem, { policy: engine.policy(engine.tables()) })).toBeCloseTo(value, 7);
    }));

  test("off the grid, reports what its policy does on true volumes", () =>
    holdsFor(6, studies(2, 2, { constraint: anyConstraint(2) }), async (definition) => {
      feasible(definition);
      const solved = await solveIfFeasible(studyOf(definition, { grid: 0.7, solver: { use: "exact" } }));
      if (solved) expectHonest(solved);
    }));
});

describe("dadp", () => {
  const timings = [undefined, "before-inflow"];

  test("encloses the optimum, and loses nothing where a window holds the river", () =>
    holdsFor(
      10,
      fc.tuple(fc.oneof(studies(2, 2, { timings }), studies(3, 2, { timings })), fc.constantFrom(1, 2)),
      async ([definition, window]) => {
        const solved = await solveStudy(studyOf(definition, { solver: { use: "dadp", window } }));
        const optimum = worthOf(solved.study.problem);
        expectHonest(solved);
        expect(solved.summary.bound).toBeGreaterThanOrEqual(optimum - 1e-7);
        if (window === definition.dams.length) expect(solved.summary.objective).toBeCloseTo(optimum, 6);
      },
    ));

  test("meets a constraint on the real valley", () =>
    holdsFor(5, studies(3, 2, { timings, constraint: anyConstraint(2) }), async (definition) => {
      feasible(definition);
      const solved = await solveStudy(studyOf(definition, { solver: { use: "dadp" } }));
      const best = await solveStudy(studyOf(definition, { solver: { use: "exact", randomize: true } }));
      expectHonest(solved);
      expect(solved.summary.bound).toBeGreaterThanOrEqual(best.summary.objective - 1e-6);
    }));
});

const pair = (upper, changes = {}) => ({
  version: 2,
  steps: 3,
  grid: 1,
  dams: [
    {
      name: "upper",
      storage: { max: 9, initial: 4 },
      release: { max: 2 },
      production: 1,
      downstream: "lower",
      ...upper,
    },
    {
      name: "lower",
      storage: { max: 30, initial: 0 },
      release: { max: 0 },
      production: 1,
      finalValue: upper.finalValue,
    },
  ],
  inflows: {
    values: {
      upper: [
        [0, 1],
        [1, 3],
        [0, 2],
      ],
      lower: 0,
    },
  },
  prices: {
    values: [
      [0, -1],
      [3, -2],
      [0, 1],
    ],
  },
  ...changes,
});

test.each([
  ["exact", undefined, 1],
  ["exact", undefined, 0.7],
  ["exact", "target", 1],
  ["dadp", undefined, 1],
])("%s keeps the gates shut where they gain nothing (%s, grid %d)", async (use, decide, grid) => {
  const upper = { gates: 3, storage: { max: 14, initial: 4 }, finalValue: { use: "linear", value: 0.1 } };
  const { policy } = await solveStudy(studyOf(pair(upper), { solver: { use }, decide, grid }));
  const opened = new Set();
  worthOf(policy.problem, { policy, onStep: (_, orders) => opened.add(orders.gates[0]) });
  expect([...opened]).toEqual([0]);
});

test("a target answers for a price that the study never had", async () => {
  const { policy } = await solveStudy(studyOf(pair({}), { decide: "target", prices: { values: 5 } }));
  const releaseAt = (price) => policy.decide(policy.start(2, 0), { step: 2, storage: [5, 0], inflow: [], price })[0];
  expect([5, 4, -4].map(releaseAt)).toEqual([2, 2, 0]);
});

test("a constraint reads the energy of the blocks, unless the price changes it", async () => {
  const production = {
    use: "curve",
    points: [
      [1, 2],
      [2, 3],
    ],
  };
  const constraints = [{ use: "busy", dam: "upper", probability: 1, at: [1, 2, 3] }];
  const priced = (values) =>
    studyOf(pair({ production }), { constraints, prices: { values, blocks: BLOCKS }, solver: { use: "exact" } });
  expectHonest(
    await solveStudy(
      priced([
        [1, 2],
        [3, 9],
        [4, 5],
      ]),
    ),
  );
  const error = await refusal(() =>
    solveStudy(
      priced([
        [1, 0],
        [3, 9],
        [4, 5],
      ]),
    ),
  );
  expect(error.message).toMatch(/energy of "upper".*production one number/);
});

test("a target is refused by name where there are too many, and by dadp", async () => {
  const large = await refusal(() => solveStudy(example("four-dams", "decide=target", "prices.paired=false")));
  expect(large.code).toBe("too-large");
  expect(large.message).toMatch(/combinations of targets.*remove `decide: target`/);
  const named = await refusal(() => solveStudy(studyOf(pair({}), { decide: "target", solver: { use: "dadp" } })));
  expect(named.message).toMatch(/decide: target.*exact/s);
});
