import {
  type ConfiguredSolver,
  HeadraceError,
  isOnGrid,
  type Problem,
  type Registry,
  type SolverPlugin,
  unsupportedFeatures,
} from "@headrace/core";
import { restoredFrom } from "@headrace/core/tables";
import { isRecord, type Use } from "../definition";
import { blame, contextAt, failure, guarded } from "./blame";
import { checkedResult, guardedPolicy } from "./solver-guards";

const optionsOf = ({ options }: SolverPlugin): Record<string, unknown> => options?.properties ?? {};

/** The solvers that a study may mean when it names none: those that know the most of the options it gives. */
export function candidateSolvers(given: unknown, registry: Registry): SolverPlugin[] {
  const keys = isRecord(given) ? Object.keys(given) : [];
  const known = (plugin: SolverPlugin): number => keys.filter((key) => Object.hasOwn(optionsOf(plugin), key)).length;
  const automatic = registry.list("solver").filter((plugin) => plugin.automatic);
  const plugins = automatic.length > 0 ? automatic : registry.list("solver").slice(0, 1);
  return plugins.filter((plugin) => known(plugin) === Math.max(...plugins.map(known)));
}

export function configure(
  plugin: SolverPlugin,
  { use: _, ...options }: Partial<Use>,
  registry: Registry,
): ConfiguredSolver {
  const solver = guarded(plugin, () => plugin.create(options, { ...contextAt(["solver"]), registry }));
  if (typeof solver?.solve !== "function" || typeof solver.restore !== "function") {
    throw blame(plugin, "must return `solve` and `restore` from `create`");
  }
  return {
    name: plugin.name,
    supports: plugin.supports,
    ignoresProbabilities: plugin.ignoresProbabilities,
    startsWarm: plugin.startsWarm,
    gridless: plugin.gridless,
    alternatives: registry.list("solver"),
    async solve(problem, checkpoint, hints) {
      let stopped: unknown;
      const stop = (reason: unknown): never => {
        stopped = reason;
        throw reason;
      };
      try {
        const result = await solver.solve(
          problem,
          (task, fraction) => {
            try {
              return checkpoint(task, fraction)?.catch(stop);
            } catch (reason) {
              return stop(reason);
            }
          },
          hints,
        );
        return checkedResult(plugin, problem, result);
      } catch (error) {
        throw error === stopped ? error : failure(plugin, error);
      }
    },
    restore: (problem, data) =>
      restoredFrom(
        data,
        guardedPolicy(plugin, () => solver.restore(problem, data)),
      ),
    jobs: solver.jobs,
    reaches: solver.reaches?.bind(solver),
    check: (problem, choosing) => guarded(plugin, () => solver.check?.(problem, choosing)),
  };
}

function withDefaults(plugin: SolverPlugin, given: Partial<Use>): Use {
  const defaults = Object.entries(optionsOf(plugin)).flatMap(([key, schema]) =>
    isRecord(schema) && "default" in schema ? [[key, schema.default]] : [],
  );
  return { ...Object.fromEntries(defaults), ...given, use: plugin.name };
}

/** Why a solver would rather leave the problem to another; undefined if it takes it. */
function objectionOf(solver: ConfiguredSolver, problem: Problem): string | undefined {
  const unsupported = unsupportedFeatures(problem, solver.supports);
  if (unsupported.length > 0) return `It cannot handle ${unsupported.join(", nor ")}.`;
  try {
    solver.check?.(problem, true);
    return undefined;
  } catch (error) {
    if (error instanceof HeadraceError && error.code === "too-large") return error.message;
    throw error;
  }
}

export interface Choice {
  plugin: SolverPlugin;
  use: Use;
  /** Why a solver on true volumes that came first was not taken. */
  passedOver?: string;
}

/** The first candidate that takes the problem. Failing that, the one that is best placed to say why not. */
export function chooseSolver(
  problem: Problem,
  candidates: readonly SolverPlugin[],
  given: Partial<Use>,
  registry: Registry,
  statesGrid: boolean,
): Choice {
  if (candidates.length === 0)
    throw new HeadraceError("plugin", "There is no solver among the plugins. Add one to the registry.");
  const offGrid = problem.dams.length > 1 && !(statesGrid && isOnGrid(problem));
  const ordered = offGrid
    ? candidates.toSorted((a, b) => Number(b.gridless ?? false) - Number(a.gridless ?? false))
    : candidates;
  // A lake's stated grid is never ignored: if it is too fine, that is what the user must hear.
  const gridded = ordered.filter(
    ({ gridless, supports }) => !gridless && unsupportedFeatures(problem, supports).length === 0,
  );
  const tried = statesGrid && problem.dams.length === 1 && gridded.length > 0 ? gridded : ordered;
  const choices = tried.map((plugin) => ({ plugin, use: withDefaults(plugin, given) }));
  let passedOver: string | undefined;
  for (const { plugin, use } of choices) {
    const objection = objectionOf(configure(plugin, use, registry), problem);
    if (objection === undefined) return { plugin, use, passedOver };
    if (plugin.gridless) passedOver = `The "${plugin.name}" solver, which needs no grid, was not chosen. ${objection}`;
  }
  const able = choices.filter(
    ({ plugin }) => !plugin.gridless && unsupportedFeatures(problem, plugin.supports).length === 0,
  );
  return able.at(problem.dams.length > 1 ? -1 : 0) ?? choices.find(({ plugin }) => !plugin.gridless) ?? choices[0];
}
