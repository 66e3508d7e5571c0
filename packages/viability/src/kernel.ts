import { createCheckpoint, HeadraceError, type Problem, type RunControl, storageAt } from "@headrace/core";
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
  gainSoFar: number;
}

/** By storage node, the standings in which a year with nothing missed can be at an instant. */
function standingsByNode({ steps, watch, lattice }: ViabilityModel, instant: number): Set<number>[] {
  const byNode = Array.from({ length: lattice.size }, () => new Set(instant === 0 ? [0] : []));
  steps[instant - 1]?.landings.forEach(({ position }, landing) => {
    for (const edgeOf of watch.edgeOf[instant - 1]) byNode[position]?.add(watch.edges[instant - 1][edgeOf[landing]].to);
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
  const everything = { least: -Infinity, most: Infinity };
  const axis = needAxis(
    model,
    everything,
    0,
    gainStep ?? spacings(model, everything, "tables", settings).forPoints(POINTS),
  );
  const sweeper = createSweeper(model, axis, "tables", settings);
  await sweep(sweeper, "down", settings);

  return sweeper.arrays.values.slice(0, -1).flatMap((tables, step) =>
    standingsByNode(model, step).flatMap((standings, node) => {
      const viable = (need: number): boolean =>
        [...standings].some((standing) => chanceAt(axis, step, tables[standing], node, need) >= probability - 1e-6);
      let [low, high] = [axis.first[step], axis.first[step] + axis.count[step]];
      if (!viable(low)) return [];
      while (high - low > 1) {
        const middle = Math.floor((low + high) / 2);
        if (viable(middle)) low = middle;
        else high = middle;
      }
      return [{ step, storage: storageAt(model.lattice, node), gainSoFar: gain - low * axis.spacing }];
    }),
  );
}
