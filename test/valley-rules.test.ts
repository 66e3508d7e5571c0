// Rules in the valley's engine and in DADP, against every order played on the river. The oracle states each rule anew.
import { createRiver } from "@headrace/core";
import { decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { example, holdsFor, refusal, registry, studyOf } from "./support";

const STEPS = 3;
const whole = (min, max) => fc.integer({ min, max });
const sum = (values) => values.reduce((a, b) => a + b, 0);
const upTo = (most) => Array.from({ length: Math.floor(most) + 1 }, (_, count) => count);
const combinations = (lists) =>
  lists.reduce((all, list) => all.flatMap((one) => list.map((each) => [...one, each])), [[]]);

/** By how much a step misses a rule, and the number to remember. `steps` are those of the rule's dams. */
function judge({ use, min = -Infinity, max = Infinity, at }, steps, remembered, last) {
  const { instant, release, spill, energy } = steps[0];
  const outflow = release + spill;
  const beyond = (value, low = min) =>
    Math.max(low - value, value - max) > 1e-8 ? Math.max(low - value, value - max) : 0;
  if (use === "level") return [at.includes(instant) ? beyond(sum(steps.map((step) => step.storage))) : 0, null];
  if (use === "flow") return [beyond(outflow), null];
  if (use === "energy") return [beyond(energy), null];
  if (use === "ramp") return [remembered === null ? 0 : beyond(release - remembered, -max), release];
  return [instant === last ? beyond(remembered + outflow) : 0, remembered + outflow];
}

/**
 * The mean of the year's gain and the multipliers of the rules that hold: under `policy`, or else the most that whole orders
 * reach. `onStep` is given a step's miss of the hard rules, and the least that whole orders can make it.
 */
function worthOf({ constraints: rules }, problem, { policy, multipliers = [], gain = 1, onStep } = {}) {
  const { dams, outcomes, regimes } = problem;
  const river = createRiver(problem);
  const members = rules.map((rule) =>
    (rule.dams ?? [rule.dam]).map((name) => dams.findIndex((dam) => dam.name === name)),
  );
  const every = outcomes.map((_, step) =>
    combinations(dams.map(({ gates }) => upTo(gates?.[step] ?? 0))).flatMap((gates) =>
      combinations(dams.map(({ release }) => upTo(release.max[step]))).map((orders) =>
        Object.assign(orders, { gates }),
      ),
    ),
  );
  const known = new Map();

  function play(situation, states, orders) {
    const record = river.advance(situation, orders);
    let [fine, hard] = [0, 0];
    const next = rules.map((rule, index) => {
      const [missed, remembered] = states[index];
      const [miss, kept] = judge(
        rule,
        members[index].map((dam) => record.dams[dam]),
        remembered,
        problem.steps,
      );
      if (missed >= (rule.tolerated ?? 0)) {
        fine += (problem.discounts?.[situation.step] ?? 1) * (rule.cost ?? 0) * miss;
        hard += rule.hard ? miss : 0;
      }
      return [missed + Number(miss > 0), kept];
    });
    return { record, next, hard, earned: record.gain - fine };
  }

  function from(step, storage, previous, states, memory) {
    if (step === problem.steps) {
      const held = rules.map(({ tolerated = 0 }, index) =>
        states[index][0] <= tolerated ? (multipliers[index] ?? 0) : 0,
      );
      return gain * river.finalValue(storage) + sum(held);
    }
    const key = JSON.stringify([step, storage, previous, states, memory]);
    if (known.has(key)) return known.get(key);
    let total = 0;
    for (const { regime = 0, inflows, prices } of outcomes[step]) {
      const chance = regimes?.transitions[step][previous][regime] ?? 1;
      for (const { price, weight } of chance > 0 ? prices : []) {
        const seen = problem.releaseFirst || problem.target ? [inflows] : inflows.map((inflow) => [inflow]);
        for (const group of seen) {
          const situations = group.map(({ volumes }) => ({
            step,
            storage,
            inflow: volumes,
            price,
            regime: regimes && regime,
          }));
          const playAll = (orders) => situations.map((situation) => play(situation, states, orders));
          const all = policy && !onStep ? [] : every[step].map(playAll);
          const least = Math.min(...all.map(([{ hard }]) => hard));
          const allowed = policy
            ? [playAll(policy.decide(memory, situations[0]))]
            : all.filter(([{ hard }]) => hard < least + 1e-9);
          onStep?.(allowed[0][0].hard, least);
          const worth = ({ record, next, earned }, index) =>
            group[index].weight *
            (gain * earned +
              from(
                step + 1,
                record.dams.map((dam) => dam.storage),
                regime,
                next,
                policy?.remember(memory, record),
              ));
          total += chance * weight * Math.max(...allowed.map((played) => sum(played.map(worth))));
        }
      }
    }
    known.set(key, total);
    return total;
  }

  const [storage, states] = [dams.map((dam) => dam.storage.initial), rules.map(() => [0, null])];
  return sum(
    (policy?.lottery ?? [1]).flatMap((share, member) =>
      (regimes?.initial ?? [1]).map(
        (chance, regime) => share * chance * from(0, storage, regime, states, policy?.start(0, member)),
      ),
    ),
  );
}

const at = fc.uniqueArray(whole(1, STEPS), { minLength: 1 });
const tolerated = fc.constantFrom(undefined, undefined, 1);
const record = (use, fields) => fc.record({ use: fc.constant(use), ...fields });

const ownRule = (dams) =>
  fc
    .tuple(
      fc.oneof(
        record("level", { min: whole(2, 4), at, tolerated }),
        record("level", { max: whole(1, 2), at }),
        record("flow", { min: whole(1, 3), tolerated }),
        record("flow", { max: whole(0, 2) }),
        record("ramp", { of: fc.constant("release"), max: whole(0, 1) }),
        record("total", { min: whole(3, 7) }),
        record("energy", { min: whole(1, 4) }),
      ),
      whole(0, dams - 1),
    )
    .map(([rule, dam]) => ({ ...rule, dam: `dam${dam}` }));

const jointRule = (count) => {
  const dams = fc.shuffledSubarray(
    upTo(count - 1).map((dam) => `dam${dam}`),
    { minLength: 2 },
  );
  return fc.oneof(
    record("level", { dams, min: whole(4, 7), at, tolerated }),
    record("level", { dams, max: whole(3, 5), at }),
  );
};

const COST = fc.record({ cost: fc.constantFrom(0.7, 9, 60) });
const HARD = fc.constant({ hard: true });
const CHANCE = fc.record({ probability: fc.constantFrom(0.2, 0.5, 0.8) });
const under = (rules, terms) => fc.tuple(rules, terms).map(([rule, term]) => ({ ...rule, ...term }));

/** Valleys of two or three dams. `rules` makes the list of a valley's rules from its number of dams. */
const studies = (rules) =>
  fc
    .tuple(whole(2, 3), fc.boolean())
    .chain(([dams, real]) =>
      fc.tuple(smallStudies({ dams, steps: dams > 2 ? 2 : STEPS, real }), fc.tuple(...rules(dams)), whole(0, 3)),
    )
    .map(([study, constraints, variant]) => ({
      ...study,
      decide: constraints.some(({ hard, use }) => hard || use === "energy") || study.regimes ? undefined : study.decide,
      constraints: constraints.map((rule, index) => ({
        ...rule,
        name: `rule${index}`,
        at: rule.at && [...new Set(rule.at.map((instant) => Math.min(instant, study.steps)))],
      })),
      dams: study.dams.with(1, { ...study.dams[1], ...[{ gates: 1 }, { downstream: undefined }][variant] }),
    }));

const offGrid = (definition) => ({
  ...definition,
  inflows: JSON.parse(JSON.stringify(definition.inflows), (key, value) =>
    key === "values"
      ? JSON.parse(JSON.stringify(value), (_, each) => (typeof each === "number" ? each + 0.37 : each))
      : value,
  ),
});

const solve = (definition, solver) => solveStudy(studyOf(definition, { solver }));

/** The reported figures are those of the stored policy, and no whole orders miss the hard rules by less than it does. */
function expectHonest(definition, solved) {
  const { policy } = decodePolicy(encodePolicy(solved), { registry });
  let excess = 0;
  const onStep = (miss, least) => {
    excess = Math.max(excess, miss - least);
  };
  const hard = definition.constraints.some((rule) => rule.hard);
  expect(worthOf(definition, policy.problem, { policy, onStep: hard ? onStep : undefined })).toBeCloseTo(
    solved.summary.objective,
    5,
  );
  expect(excess).toBeLessThan(1e-7);
  for (const [index, { probability, required }] of solved.summary.constraints.entries()) {
    const multipliers = definition.constraints.map((_, each) => Number(each === index));
    expect(worthOf(definition, policy.problem, { policy, gain: 0, multipliers })).toBeCloseTo(probability, 9);
    expect(probability).toBeGreaterThanOrEqual((required ?? 0) - 1e-9);
  }
}

const highest = (definition) => worthOf(definition, studyOf(definition).problem, { gain: 0, multipliers: [1] });
const anyRule = (dams) => fc.oneof(ownRule(dams), jointRule(dams));

describe("exact", () => {
  test.each([
    ["a cost", (dams) => [under(ownRule(dams), COST)]],
    ["a hard rule", (dams) => [under(ownRule(dams), HARD)]],
    ["two rules of any kind", (dams) => [0, 1].map(() => under(anyRule(dams), fc.oneof(COST, HARD)))],
  ])("finds the optimum under %s", (_, rules) =>
    holdsFor(6, studies(rules), async (definition) => {
      const solved = await solve(definition, { use: "exact" });
      expect(solved.summary.objective).toBeCloseTo(worthOf(definition, solved.study.problem), 5);
      expectHonest(definition, solved);
    }),
  );

  test("finds the optimum under a cost where targets are set before the inflow", () =>
    holdsFor(
      3,
      studies((dams) => [under(ownRule(dams), COST)]).filter(({ regimes, dams }) => !regimes && dams.length === 2),
      async (given) => {
        const definition = { ...given, decide: "target", prices: { ...given.prices, paired: false } };
        const solved = await solve(definition, { use: "exact" });
        expect(solved.summary.objective).toBeCloseTo(worthOf(definition, solved.study.problem), 5);
        expectHonest(definition, solved);
      },
    ));

  test("adds up the storage of lakes that evaporate", () =>
    holdsFor(
      3,
      studies((dams) => [under(jointRule(dams), COST)]),
      async (given) => {
        const definition = { ...given, dams: given.dams.map((dam) => ({ ...dam, evaporation: 1 })) };
        const solved = await solve(definition, { use: "exact" });
        expect(solved.summary.bound).toBeCloseTo(worthOf(definition, solved.study.problem), 5);
        expectHonest(definition, solved);
      },
    ));

  test.each([
    ["one dam", (dams) => [under(ownRule(dams), CHANCE)]],
    ["several dams", (dams) => [under(jointRule(dams), CHANCE)]],
    [
      "any dams, beside a cost or a hard rule",
      (dams) => [under(anyRule(dams), CHANCE), under(anyRule(dams), fc.oneof(COST, HARD))],
    ],
  ])("attains the bound of a probability over %s", (_, rules) =>
    holdsFor(4, studies(rules), async (definition) => {
      fc.pre(highest(definition) >= definition.constraints[0].probability);
      const solved = await solve(definition, { use: "exact", randomize: true });
      const [{ multiplier, required }] = solved.summary.constraints;
      const dual = worthOf(definition, solved.study.problem, { multipliers: [multiplier] }) - multiplier * required;
      expect(solved.summary.objective).toBeCloseTo(dual, 3);
      expectHonest(definition, solved);
    }),
  );
});

test("dadp encloses the optimum under costs and hard rules", () =>
  holdsFor(
    8,
    fc.tuple(
      studies((dams) => [0, 1].map(() => under(ownRule(dams), fc.oneof(COST, HARD)))),
      whole(1, 2),
    ),
    async ([definition, window]) => {
      const solved = await solve(definition, { use: "dadp", window });
      const optimum = worthOf(definition, solved.study.problem);
      expectHonest(definition, solved);
      expect(solved.summary.bound).toBeGreaterThanOrEqual(optimum - 1e-6);
      if (window === definition.dams.length) expect(solved.summary.objective).toBeCloseTo(optimum, 5);
    },
  ));

describe.each([
  ["exact", anyRule],
  ["dadp", ownRule],
])("%s", (use, rule) => {
  test("reaches the highest probability", () =>
    holdsFor(
      4,
      studies((dams) => [under(rule(dams), fc.constant({ probability: "most" }))]),
      async (definition) => {
        const solved = await solve(definition, { use });
        expect(solved.summary.constraints[0].probability).toBeCloseTo(highest(definition), 7);
        expectHonest(definition, solved);
      },
    ));

  test("off the grid, keeps costs and hard rules on true volumes", () =>
    holdsFor(8, studies((dams) => [under(rule(dams), fc.oneof(COST, HARD))]).map(offGrid), async (definition) =>
      expectHonest(definition, await solve(definition, { use })),
    ));

  test("off the grid, keeps a promise on true volumes", () =>
    holdsFor(5, studies((dams) => [under(rule(dams), CHANCE)]).map(offGrid), async (definition) => {
      fc.pre(highest(definition) >= definition.constraints[0].probability + 0.15);
      expectHonest(definition, await solve(definition, { use }));
    }));
});

const pair = (rule, changes = {}) => ({
  version: 2,
  steps: STEPS,
  grid: 1,
  dams: [
    { name: "upper", storage: { max: 9, initial: 8 }, release: { max: 3 }, production: 1, downstream: "lower" },
    { name: "lower", storage: { max: 6, initial: 3 }, release: { max: 3 }, production: 1 },
  ],
  inflows: { values: { upper: 0, lower: 0 } },
  prices: { values: [1, 9, 5] },
  constraints: [{ name: "licence", ...rule }],
  ...changes,
});

test("a rule that adds up flows is refused by name, and the default goes on to sddp", async () => {
  const definition = pair({ use: "flow", dams: ["upper", "lower"], min: 1, cost: 4 });
  const error = await refusal(() => solve(definition, { use: "exact" }));
  expect(error.message).toMatch(/"licence" reads the `release` of several dams.*sddp/);
  expect((await solveStudy(studyOf(definition))).summary.solver).toBe("sddp");
});

test.each(["exact", "dadp"])("%s refuses a hard rule whose step is not seen when deciding", async (use) => {
  const definition = pair({ use: "level", dam: "lower", min: 2, hard: true }, { decide: "before-inflow" });
  expect((await refusal(() => solve(definition, { use }))).message).toMatch(/"licence" is hard.*before-inflow/);
});

test.each(["exact", "dadp"])("%s finds a band that is narrower than the grid", async (use) => {
  const rule = { use: "flow", dam: "lower", min: 1.3, max: 1.4, hard: true };
  const { summary } = await solve(pair(rule, { inflows: { values: { upper: 0.1, lower: 0 } } }), { use });
  expect(summary.constraints[0].probability).toBe(1);
  expect(summary.objective).toBeGreaterThanOrEqual(1.4 * (1 + 9 + 5) + 3 * (9 + 5));
});

test("a rule whose states would not fit a valley is refused before any table is built", async () => {
  const rule = "constraints=[{use: total, dam: dam2, min: 200, probability: 0.9}]";
  const error = await refusal(() => solveStudy(example("four-dams", rule, "solver.use=exact")));
  expect(error.code).toBe("too-large");
  expect(error.message).toMatch(/about \d+ states of the rule "total"/);
});
