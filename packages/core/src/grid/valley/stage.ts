import { type Kernels, LANES, type StageJobs, type Workspace } from "@headrace/kernels";
import { costOfArrivals } from "../../step/gain";
import { partOf } from "../sharing";
import type { DamStep } from "./options";
import type { Stage } from "./plan";

/** Water for sale on a link: up to `most` grid steps, at `price` each. */
export interface Offer {
  price: number;
  most: number;
}

/** What 0, 1, 2... grid steps cost, buying from the cheapest offer first. */
export function purchaseCosts(offers: readonly Offer[]): Float64Array {
  const costs = new Float64Array(offers.reduce((sum, { most }) => sum + most, 1));
  let bought = 0;
  for (const { price, most } of offers.toSorted((a, b) => a.price - b.price)) {
    for (const end = bought + most; bought < end; bought++) costs[bought + 1] = costs[bought] + price;
  }
  return costs;
}

/** What a stage's options earn, besides the table that they read. */
export interface Terms {
  /** By row of the dam's step, or by amount bought. */
  gains: Float64Array;
  /** For each grid step of outflow. */
  sale: number;
  /** For each squared grid step of arrivals at the dam below. */
  arrivalCost: number;
}

/** An option's gain is added up here alone, so that a policy can repeat it to the last bit. */
export const optionGain = (
  { gains, sale, arrivalCost }: Terms,
  row: number,
  outflow: number,
  arrivals: number,
): number => gains[row] + sale * outflow - costOfArrivals(arrivalCost, arrivals);

export function fillJobs(stage: Stage, own: DamStep | undefined, terms: Terms, weight: number, jobs: StageJobs): void {
  const { targets, bounds, offsets, gains, earnings } = jobs;
  const { from, to, waters } = stage;
  const arrival = stage.below === undefined ? 0 : from.arrival;
  let job = 0;
  let option = 0;
  for (let pending = 0; pending < stage.pending; pending++) {
    for (let entry = 0; entry < stage.jobs / stage.pending; entry++) {
      targets[job] = entry * to.own + pending * to.pending;
      bounds[job++] = option;
      if (!own) {
        for (let bought = 0; bought < terms.gains.length; bought++, option++) {
          offsets[option] = (pending + bought) * arrival;
          earnings[option] = optionGain(terms, bought, 0, pending + bought);
          gains[option] = weight * earnings[option];
        }
        continue;
      }
      const at = Math.floor(entry / waters) * (own.water + 1) + Math.max(0, stage.lowest + (entry % waters));
      for (let choice = own.bounds[at]; choice < own.bounds[at + 1]; choice++, option++) {
        const outflow = own.outflowOf[choice];
        offsets[option] = own.cellOf[choice] * from.own + (pending + outflow) * arrival;
        earnings[option] = optionGain(terms, own.rowOf[choice], outflow, pending + outflow);
        gains[option] = weight * earnings[option];
      }
    }
  }
  bounds[job] = option;
  jobs.count = job;
}

/**
 * The values; then what is carried along: the expected gain if the values leave it out, and probabilities. Within a step
 * that has a hard rule, the ranks come first, and the values are carried too.
 */
export type Layers = readonly Float64Array[];

/** `shares` has, by layer, how much of an option's earnings it takes in. Layers past its end take none. */
type Jobs = StageJobs & { shares: readonly number[] };

function runSlab(
  kernels: Kernels,
  stage: Stage,
  jobs: Jobs,
  out: Layers,
  to: number,
  source: Layers,
  from: number,
): void {
  const { repeats, inner } = stage;
  for (let middle = 0; middle < stage.middle; middle++) {
    const write = to + middle * stage.to.middle;
    const read = from + middle * stage.from.middle;
    if (inner >= LANES) kernels.maximiseStage(out[0], write, source[0], read, jobs, repeats, inner);
    else kernels.maximiseStage(out[0], write, source[0], read, jobs, 1, repeats * inner);
    for (let layer = 1; layer < source.length; layer++) {
      kernels.carryStage(
        out[layer],
        write,
        source[layer],
        source[0],
        read,
        jobs,
        jobs.shares[layer] ?? 0,
        repeats * inner,
      );
    }
  }
}

/** Transposes LANES slabs at a time into the scratch layers, and back. */
function runInterleaved(
  kernels: Kernels,
  stage: Stage,
  jobs: Jobs,
  out: Layers,
  source: Layers,
  scratch: readonly Layers[],
  first: number,
  end: number,
): void {
  const { from, to } = stage;
  const [read, written] = [scratch[0].slice(0, source.length), scratch[1]];
  for (let next = first; next < end; next += LANES) {
    const slab = Math.min(next, end - LANES);
    for (let layer = 0; layer < source.length; layer++)
      kernels.transpose(read[layer], 0, source[layer], slab * from.slab, LANES, from.slab);
    runSlab(kernels, stage, jobs, written, 0, read, 0);
    for (let layer = 0; layer < source.length; layer++)
      kernels.transpose(out[layer], slab * to.slab, written[layer], 0, to.slab, LANES);
  }
}

/** `scratch` has one entry for each piece. A stage is split by slabs, or by jobs where it has too few. */
export function runStage(
  { kernels, split }: Pick<Workspace<unknown>, "kernels" | "split">,
  stage: Stage,
  jobs: Jobs,
  out: Layers,
  source: Layers,
  scratch: readonly (readonly Layers[])[],
): void {
  const { outer, from, to, interleaved } = stage;
  const pieces = interleaved ? Math.min(scratch.length, Math.floor(outer / LANES)) : scratch.length;
  const bySlabs = interleaved || outer >= pieces;
  split(pieces, (piece) => {
    const [first, end] = partOf(bySlabs ? outer : jobs.count, piece, pieces);
    if (interleaved) return runInterleaved(kernels, stage, jobs, out, source, scratch[piece], first, end);
    const own = bySlabs
      ? jobs
      : { ...jobs, count: end - first, targets: jobs.targets.subarray(first), bounds: jobs.bounds.subarray(first) };
    for (let slab = bySlabs ? first : 0; slab < (bySlabs ? end : outer); slab++)
      runSlab(kernels, stage, own, out, slab * to.slab, source, slab * from.slab);
  });
}
