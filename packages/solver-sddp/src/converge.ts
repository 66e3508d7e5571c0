import { type Checkpoint, formatNumber, formatPercent, type Iteration } from "@headrace/core";
import type { Measurement } from "@headrace/simulator";
import { randomOf } from "./draw";
import { estimate } from "./estimate";
import type { Trainer } from "./train";

/** The policy is tried each time that the iterations have grown by this factor. */
const GROWTH = 1.5;
const FIRST_TRY = 6;
/** The bound has stalled when it falls by less than this share of the gap that is aimed at, several times running. */
const STALLED = { share: 0.03, tries: 3 };
/** A policy that is followed through a whole tree is judged on its rare years too, which few iterations visit. */
const TREE_TRIES = 6;

/** What one solve has in common, over all its rounds of training. */
export interface Run {
  seed: number;
  checkpoint: Checkpoint;
  history: Iteration[];
  /** Whether the user's limit on iterations or seconds is reached. */
  spent(): boolean;
}

export interface Aim {
  gap: number;
  /** The most programmes to solve. */
  solves: number;
  /** Years to try the policy on. Without any, it goes on until the bound stalls. */
  years: number;
}

const figure = (value: number): string => formatNumber(value, Math.abs(value) < 1000 ? 2 : 0);

/** Iterates until the policy is within the gap of the trainer's bound, that bound stalls, or the effort is spent. */
export async function converge(trainer: Trainer, { gap, solves, years }: Aim, run: Run): Promise<void> {
  let [due, stalls, last] = [FIRST_TRY, 0, Infinity];
  let tried: Measurement | undefined;
  const gapOf = ({ objective }: Measurement): number => (trainer.bound - objective) / (Math.abs(trainer.bound) || 1);
  do {
    const standing = tried ? `, estimate ${figure(tried.objective)}, gap ${formatPercent(gapOf(tried))}` : "";
    const bound = Math.min(run.history.at(-1)?.bound ?? Infinity, trainer.steering.strict ? Infinity : trainer.bound);
    await trainer.iterate(
      run.checkpoint,
      `iteration ${run.history.length + 1}${Number.isFinite(bound) ? `: bound ${figure(bound)}` : ""}${standing}`,
      Math.min(1, trainer.solves / solves),
    );
    run.history.push({ multipliers: [], bound: trainer.steering.strict ? bound : trainer.bound });
    if (trainer.iterations < due) continue;
    due = Math.ceil(GROWTH * due);
    stalls = last - trainer.bound <= STALLED.share * gap * Math.abs(trainer.bound) ? stalls + 1 : 0;
    // While the bound still falls by more than the gap between two tries, the policy is not worth trying.
    const settling = last - trainer.bound <= 3 * gap * Math.abs(trainer.bound);
    last = trainer.bound;
    if (stalls >= (years === 0 ? 1 : tried?.standardError === 0 ? TREE_TRIES : STALLED.tries)) return;
    if (years === 0 || !settling) continue;
    tried = await estimate(trainer, { years }, randomOf(run.seed, 1), run.checkpoint);
    if (gapOf(tried) + (2 * tried.standardError) / (Math.abs(trainer.bound) || 1) <= gap) return;
  } while (trainer.solves < solves && !run.spent());
}
