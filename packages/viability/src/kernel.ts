import { createCheckpoint, HeadraceError, type Problem, type RunControl, storageAt } from "@headrace/core";
import { beforeEvaporation } from "@headrace/core/tables";
import { chanceAt, needAxis } from "./axis";
import { compileViability, type ViabilityModel } from "./model";
import { spacings } from "./spacing";
import { createSweeper, sweep } from "./sweep";

const POINTS = 20_000;

export interface KernelOptions extends RunControl {
  gain: number;
  probability: number;
  /** The step of the gain grid; by default about 20,000 points. */
  gainStep?: number;
}

/** With this storage at the start of this step, and nothing missed, any gain so far from `gainSoFar` up is viable. */
export interface KernelPoint {
  step: number;
  storage: number;
  /** With regimes, that of the step before. */
  regime?: string;
  gainSoFar: number;
}

/** By storage node, the standings in which a year with nothing missed can be at an instant. */
function standingsByNode({ steps, watch, lattice }: ViabilityModel, instant: number): Set<number>[] {
  const byNode = Array.from({ length: lattice.size }, () => new Set(instant === 0 ? watch.standings[0].keys() : []));
  steps[instant - 1]?.landings.forEach(({ position }, landing) => {
    for (const edgeOf of watch.edgeOf[instant - 1])
      byNode[Math.round(position)].add(watch.edges[instant - 1][edgeOf[landing]].to);
  });
  return byNode;
}

/**
 * The states from which a gain and every constraint can still be met with a probability. Gains are rounded down, so
 * each state listed is viable. A storage from which no gain so far is enough is left out.
 */
export async function viabilityKernel(
  problem: Problem,
  { gain, probability, gainStep, ...control }: KernelOptions,
): Promise<KernelPoint[]> {
  if (!(probability > 0 && probability <= 1))
    throw new HeadraceError("invalid", `The probability is ${probability}. It must be above 0, and at most 1.`);
  const model = compileViability(problem);
  const settings = { checkpoint: createCheckpoint(control) };
  const names = problem.regimes?.names;
  const everything = { least: -Infinity, most: Infinity };
  const axis = needAxis(
    model,
    everything,
    0,
    gainStep ?? spacings(model, everything, "tables", settings).forPoints(POINTS),
  );
  const sweeper = createSweeper(model, axis, "tables", settings);
  await sweep(sweeper, "down", settings);

  const points = (step: number, regime: number): KernelPoint[] => {
    const instant = problem.releaseFirst ? 2 * step : step;
    const tables = sweeper.arrays.values[instant];
    return standingsByNode(model, instant).flatMap((all, node) => {
      const storage = beforeEvaporation(problem.dams[0], step, storageAt(model.lattice, node));
      // Evaporation leaves several nodes for a lake at its floor, of which the last stands for it.
      if (
        beforeEvaporation(problem.dams[0], step, storageAt(model.lattice, node + 1)) <= model.lattice.bed &&
        node + 1 < model.lattice.size
      )
        return [];
      const standings = [...all].filter((standing) => model.watch.standings[instant][standing].regime === regime);
      const viable = (need: number): boolean =>
        standings.some((standing) => chanceAt(axis, instant, tables[standing], node, need) >= probability - 1e-6);
      let [low, high] = [axis.first[instant], axis.first[instant] + axis.count[instant]];
      if (!viable(low)) return [];
      while (high - low > 1) {
        const middle = Math.floor((low + high) / 2);
        if (viable(middle)) low = middle;
        else high = middle;
      }
      return [{ step, storage, ...(names && { regime: names[regime] }), gainSoFar: gain - low * axis.spacing }];
    });
  };
  return problem.outcomes.flatMap((_, step) => (names ?? [""]).flatMap((_, regime) => points(step, regime)));
}
