import type { Policy } from "../../contracts/policy";
import type { Problem } from "../../contracts/problem";
import { overRegimes, regimeCount } from "../../model/uncertainty";
import { labelsOf, matchStandings } from "../automata/stored";
import { rewardOf } from "../automata/watch";
import type { Engine, EngineOptions, Weights } from "../engine";
import { isOnGrid } from "../lattice";
import { expandAxis } from "./axes";
import { type Cascade, createCascade } from "./cascade";
import { usualEffort } from "./effort";
import { repeatYear } from "./endless";
import { axesAt, readFactors } from "./factor";
import { framesOf, mixesRegimes } from "./frames";
import { latticeChoice } from "./lattice-choice";
import { compileValley, type ValleyModel } from "./model";
import { createValleyPolicy, type ValleyMemory } from "./policy";
import { cureFor } from "./size";
import { targetPolicy } from "./target-policy";

type ValleyTables = {
  weights: Weights;
  /** The labels of each dam's axis, by instant. */
  standings: string[][][];
  /** Those of the rules over several dams. */
  joint?: string[][];
  /** By instant, and by joint standing times the regimes plus the regime. */
  values: Float64Array[][];
  /** By step and sight. */
  targets?: Float64Array[][];
};

/** A stored table over some dams, with each axis in the order of today's standings. */
export function matchTable(
  model: ValleyModel,
  members: readonly number[],
  instant: number,
  labels: readonly string[][][],
  stored: Float64Array,
): Float64Array {
  const sizes = members.map((dam) => labels[dam][instant].length * model.dams[dam].lattice.size);
  return members.reduce((table, dam, axis) => {
    const { watch, lattice } = model.dams[dam];
    const was = matchStandings(watch.standings[instant], labels[dam][instant], [...labels[dam][instant].keys()]);
    if (was.length === labels[dam][instant].length && was.every((index, standing) => index === standing)) return table;
    const cells = was.flatMap((index) =>
      Array.from({ length: lattice.size }, (_, node) => ({
        edge: watch.start,
        state: index * lattice.size + node,
        fraction: 0,
      })),
    );
    const moved = new Float64Array((table.length / sizes[axis]) * cells.length);
    expandAxis(moved, table, sizes, axis, cells, () => 0);
    sizes[axis] = cells.length;
    return moved;
  }, stored);
}

function tablePolicy(
  model: ValleyModel,
  { weights, standings, joint = [], values: stored, targets }: ValleyTables,
): Policy<ValleyMemory> {
  const matched = (all: readonly Float64Array[][]): Float64Array[][] =>
    all.map((tables, instant) => tables.map((table) => matchTable(model, model.order, instant, standings, table)));
  const regimes = regimeCount(model.problem);
  const values = matched(stored).map((tables, instant) => {
    if (!model.joint) return tables;
    const families = joint[instant].map((_, standing) => tables.slice(standing * regimes, (standing + 1) * regimes));
    const today = model.joint.labels[instant].map((label) => ({ label }));
    return matchStandings(today, joint[instant], families).flat();
  });
  const factors = values.map((tables) => tables.map((table) => [{ members: model.order, weight: 1, table }]));
  const policy = createValleyPolicy(model, { ...usualEffort(model), multipliers: weights.multipliers, factors });
  if (targets) return targetPolicy(model, policy, matched(targets));
  if (!isOnGrid(model.problem)) return policy;
  const choosers = values[0].map((_, regime) =>
    latticeChoice(
      model,
      weights,
      values.map((tables) => tables.filter((_, state) => state % regimes === regime)),
    ),
  );
  return {
    ...policy,
    decide(memory, situation) {
      if (memory.tracks?.some((track) => track?.drifts.length)) return policy.decide(memory, situation);
      return (
        choosers[situation.regime ?? 0](situation, memory.standings, memory.state) ?? policy.decide(memory, situation)
      );
    },
  };
}

/** The Bellman engine for several dams, and for a risk measure or an endless horizon. No gain is at stake in it. */
export function createValleyEngine(problem: Problem, { kernel, limits, crew }: EngineOptions): Engine {
  const model = compileValley(problem, limits);
  const { order: members, dams, joint } = model;
  const openings = [...dams.map(({ watch }) => watch.start), ...(joint ? [joint.start] : [])];
  let cascade: Cascade | undefined;
  let latest: Omit<ValleyTables, "standings"> | undefined;
  const prepare = (): Cascade => {
    cascade ??= createCascade(model, {
      members,
      frames: problem.outcomes.map((_, step) => framesOf(problem, step)),
      mixes: mixesRegimes(problem),
      carry: true,
      kernel,
      limits,
      crew,
      cure: cureFor(problem),
    });
    return cascade;
  };
  const starts = Float64Array.from(dams, ({ start }) => start);
  const atStart = (tables: readonly Float64Array[]): number =>
    overRegimes(problem, 0, undefined, (regime) =>
      readFactors([{ members, weight: 1, table: tables[regime] }], axesAt(model, 0), starts),
    );

  return {
    get kernel() {
      return prepare().kernel;
    },
    async sweep(weights, pause) {
      const { values, targets, chances, gains, years, low, high } = problem.endless
        ? await repeatYear(problem, prepare(), weights, pause)
        : { ...(await prepare().sweep(weights, pause)), years: 1, low: 0, high: 0 };
      latest = { weights, values, ...(targets && { targets }) };
      const value = openings.reduce((sum, edge) => sum + rewardOf(weights.multipliers, edge), atStart(values[0]));
      const certain = openings.flatMap(({ held }) => held);
      const probabilities = problem.constraints.map((_, index) =>
        certain.includes(index) ? 1 : Math.min(1, atStart(chances.map((tables) => tables[index]))),
      );
      const own = weights.multipliers.reduce(
        (rest, multiplier, index) => rest - multiplier * probabilities[index],
        value + low,
      );
      const expectedGain = gains ? atStart(gains) : own;
      const objective = problem.risk ? own : expectedGain;
      return { value: value + high - weights.toll, probabilities, objective, expectedGain, base: 1, years };
    },
    tables(): ValleyTables {
      if (!latest) throw new Error("An engine has no tables before its first sweep.");
      // Without constraints every sweep gives the same tables, so they need no copy.
      const values =
        problem.constraints.length > 0
          ? latest.values.map((tables) => tables.map((table) => table.slice()))
          : latest.values;
      return {
        ...latest,
        standings: dams.map(({ watch }) => labelsOf(watch)),
        ...(joint && { joint: joint.labels }),
        values,
      };
    },
    policy: (tables) => tablePolicy(model, tables as ValleyTables),
  };
}
