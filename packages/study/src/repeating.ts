// Relative value iteration, a year at a time. With V the worth at instant 0 of the study whose final value is F,
//
//   F(storage) <- V(storage) - V(initial storage)
//
// for each dam that repeats, with the other dams at their initial storage. V includes each constraint's multiplier
// times the chance of holding it, and a multiplier has no limit as its probability nears the most that can be reached.
import {
  checkSolvable,
  formatPercent,
  HeadraceError,
  isOnGrid,
  isRatio,
  latticeOf,
  outcomesAfter,
  type Policy,
  type Solution,
  type SolveOptions,
  type Summary,
  solve,
  storageAt,
} from "@headrace/core";
import { guarded } from "./build/blame";
import type { StudyDefinition } from "./definition";
import { nextYear, wholeYearPrices } from "./next-year";
import { revised, type Study } from "./study";

/** It has settled when no worth moves by this share of the largest. A valley's drafts are rougher, and dearer. */
const EFFORT = { lake: { tolerance: 1e-5, rounds: 100 }, valley: { tolerance: 2e-3, rounds: 20 } };

/** A multiplier above this many years' gain marks the edge of what can be reached, and is no price of water. */
const DEAREST = 3;
/** A draft may fall this far short of a probability that it can reach. */
const ROUGHNESS = 0.01;

/** A dam whose final value repeats. */
interface Repeater {
  dam: number;
  storages: number[];
  /** Its definition's `finalValue`, given the worth of each storage. */
  use(worths: readonly number[]): StudyDefinition["dams"][number]["finalValue"];
}

interface Settled extends Pick<SolveOptions, "start"> {
  study: Study;
  seconds: number;
  iterations: number;
  warnings: string[];
}

function repeatersOf({ definition, problem, registry }: Study): Repeater[] {
  return definition.dams.flatMap(({ finalValue }, dam): Repeater[] => {
    const { use = "", ...options } = finalValue ?? {};
    const plugin = registry.find("final-value", use);
    if (!plugin?.repeat) return [];
    const lattice = latticeOf(problem.dams[dam], problem.grid);
    const capacity = Math.max(...problem.dams[dam].storage.max);
    const storages = Array.from({ length: lattice.size }, (_, node) => Math.min(capacity, storageAt(lattice, node)));
    const repeat = (worths: readonly number[]): object | undefined =>
      plugin.repeat?.(
        options,
        storages.map((storage, node) => [storage, worths[node]]),
      );
    return [{ dam, storages, use: (worths) => ({ ...guarded(plugin, () => repeat(worths)), use }) }];
  });
}

const rebuilt = (study: Study, changes: Partial<StudyDefinition>): Study =>
  revised(
    study,
    { ...study.definition, ...changes },
    { outcomes: study.problem.outcomes, regimes: study.problem.regimes },
  );

/** The study for a solver that counts in gain, with the constraints that ask for a probability. */
function inGain(study: Study): Study {
  const constraints = study.definition.constraints?.filter(({ probability }) => probability !== undefined);
  return rebuilt(study, { solver: undefined, criterion: undefined, constraints });
}

/** The dearest of the constraints that a draft cannot put a sane price on, or -1. */
function strainedIn({ constraints }: Summary, yearsGain: number): number {
  const prices = constraints.map(({ required, probability, multiplier }) =>
    required && (multiplier > DEAREST * yearsGain || probability < required - ROUGHNESS) ? multiplier : 0,
  );
  return prices.some((price) => price > 0) ? prices.indexOf(Math.max(...prices)) : -1;
}

/** The study with no multiplier for a constraint. A criterion that is a ratio takes none that need never hold. */
function unpriced(study: Study, index: number): Study {
  const { constraints = [] } = study.definition;
  return rebuilt(study, {
    constraints: isRatio(study.problem.criterion)
      ? constraints.toSpliced(index, 1)
      : constraints.with(index, { ...constraints[index], probability: 0 }),
  });
}

/** By repeater and storage. The year that follows starts in the regimes that this one ends in. */
function worthsIn(policy: Policy, repeaters: readonly Repeater[]): number[][] {
  const { problem } = policy;
  const endings = problem.regimes
    ? outcomesAfter(problem, problem.steps - 1).map(({ regime, inflows }) => ({
        regime,
        chance: inflows.reduce((sum, { weight }) => sum + weight, 0),
      }))
    : [{ regime: undefined, chance: 1 }];
  const worth = (storage: readonly number[]): number =>
    endings.reduce((sum, { regime, chance }) => sum + chance * (policy.worth?.(0, storage, regime) ?? Number.NaN), 0);
  const initial = problem.dams.map(({ storage }) => storage.initial);
  const base = worth(initial);
  return repeaters.map(({ dam, storages }) => storages.map((storage) => worth(initial.with(dam, storage)) - base));
}

/** Solves drafts with the study's own solver, or with one that gives a worth in gain if it does not. */
function drafter(study: Study, { start, ...control }: SolveOptions) {
  let [model, last] = [study, start];
  let yearsGain: number | undefined;
  const spent = { iterations: 0, warnings: [] as string[] };
  async function draft(dams: StudyDefinition["dams"], round: number): Promise<Policy> {
    const { problem, solver } = rebuilt(model, { dams });
    const onProgress: SolveOptions["onProgress"] = ({ task, fraction }) =>
      control.onProgress?.({ task: `repeating year ${round}, ${task}`, fraction });
    let solution: Solution;
    try {
      solution = await solve(problem, solver, { ...control, onProgress, start: last, draft: true });
    } catch (error) {
      // The study's own solver may accept constraints that cannot be met.
      if (
        model === study ||
        problem.constraints.length === 0 ||
        !(error instanceof HeadraceError && error.code === "infeasible")
      )
        throw error;
      [model, last] = [rebuilt(model, { constraints: undefined }), undefined];
      return draft(dams, round);
    }
    spent.iterations += solution.summary.iterations;
    last = solver.startsWarm ? solution : undefined;
    const { policy, summary } = solution;
    if (policy.worth && policy.unit !== "probability") {
      yearsGain ??= Math.abs(summary.expectedGain);
      const strained = strainedIn(summary, yearsGain);
      if (strained < 0) return policy;
      const { name, required } = summary.constraints[strained];
      const [where, cure] = isOnGrid(problem) ? ["", "Lower"] : [" on this grid", "Make `grid` finer, or lower"];
      spent.warnings.push(
        `The repeating final value leaves out what water is worth to next year's "${name}": ${formatPercent(required ?? 0)} of years is nearly or wholly out of reach${where}, which gives it no sound price. ${cure} \`probability\`.`,
      );
      [model, last] = [unpriced(model, strained), undefined];
      return draft(dams, round);
    }
    if (model !== study) {
      throw new HeadraceError(
        "invalid",
        `A repeating final value needs a solver that gives water values, and "${solver.name}" does not. Change \`finalValue\`.`,
      );
    }
    [model, last] = [inGain(study), undefined];
    return draft(dams, round);
  }
  return { draft, result: () => ({ ...spent, start: model === study ? last : start }) };
}

/** Refuses a study whose repeating final values could not be settled. */
export function checkRepeating(study: Study): void {
  if (repeatersOf(study).length > 0) wholeYearPrices(study);
}

/** The study with its repeating final values at their fixed point, and the work that took. */
export async function settle(study: Study, options: SolveOptions): Promise<Settled> {
  const repeaters = repeatersOf(study);
  if (repeaters.length === 0) return { study, start: options.start, seconds: 0, iterations: 0, warnings: [] };
  const started = performance.now();
  checkSolvable(study.problem, study.solver);
  const { tolerance, rounds } = EFFORT[study.problem.dams.length > 1 ? "valley" : "lake"];
  const { draft, result } = drafter(nextYear(study), options);
  let { dams } = study.definition;
  let worths = repeaters.map(({ dam, storages }) =>
    storages.map((storage) => study.problem.dams[dam].finalValue(storage)),
  );
  let [change, stride, lastMoves] = [Infinity, 1, [] as number[]];
  for (let round = 1; round <= rounds && change > tolerance; round++) {
    const found = worthsIn(await draft(dams, round), repeaters);
    const moves = found.flatMap((row, index) => row.map((worth, node) => worth - worths[index][node]));
    const largest = (values: readonly number[]): number =>
      values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    // Multipliers and rough drafts can make it swing back and forth, which shorter strides calm.
    const swung =
      lastMoves.reduce((sum, move, index) => sum + move * moves[index], 0) < 0 &&
      largest(moves) > largest(lastMoves) / 2;
    stride = swung ? stride / 2 : Math.min(1, stride * 1.25);
    worths = found.map((row, index) => row.map((worth, node) => worth - (1 - stride) * (worth - worths[index][node])));
    [change, lastMoves] = [(stride * largest(moves)) / Math.max(1e-9, largest(found.flat())), moves];
    dams = repeaters.reduce(
      (all, { dam, use }, index) => all.with(dam, { ...all[dam], finalValue: use(worths[index]) }),
      dams,
    );
  }
  const unsettled = `The repeating final value still moved by ${formatPercent(change)} after ${rounds} years. For a lake that takes many years to fill, give more \`steps\` or a \`discount\`.`;
  const { warnings, ...work } = result();
  return {
    study: rebuilt(study, { dams }),
    ...work,
    seconds: (performance.now() - started) / 1000,
    warnings: change > tolerance ? [...warnings, unsettled] : warnings,
  };
}
