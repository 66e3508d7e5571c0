// Relative value iteration, a year at a time. With V the worth at instant 0 of the study whose final value is F,
//
//   F(storage) <- V(storage) - V(initial storage)
//
// for each dam that repeats, with the other dams at their initial storage.
import {
  checkSolvable,
  formatPercent,
  HeadraceError,
  latticeOf,
  outcomesAfter,
  type Policy,
  type Solution,
  type SolveOptions,
  solve,
  storageAt,
} from "@headrace/core";
import { guarded } from "./build/plugins";
import type { StudyDefinition } from "./definition";
import { revised, type Study } from "./study";

/** It has settled when no worth moves by this share of the largest. A valley's drafts are rougher, and dearer. */
const EFFORT = { lake: { tolerance: 1e-5, rounds: 100 }, valley: { tolerance: 2e-3, rounds: 20 } };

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
  const spent = { iterations: 0 };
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
    const { policy } = solution;
    if (policy.worth && policy.unit !== "probability") return policy;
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

/** The study with its repeating final values at their fixed point, and the work that took. */
export async function settle(study: Study, options: SolveOptions): Promise<Settled> {
  const repeaters = repeatersOf(study);
  if (repeaters.length === 0) return { study, start: options.start, seconds: 0, iterations: 0, warnings: [] };
  const started = performance.now();
  checkSolvable(study.problem, study.solver);
  const { tolerance, rounds } = EFFORT[study.problem.dams.length > 1 ? "valley" : "lake"];
  const { draft, result } = drafter(study, options);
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
  return {
    study: rebuilt(study, { dams }),
    ...result(),
    seconds: (performance.now() - started) / 1000,
    warnings: change > tolerance ? [unsettled] : [],
  };
}
