// The tables decide for a storage on the grid and a tabulated state. This checks their decision against the true ones,
// and moves it where a rule calls for that.
import type { DamRecord, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { lonePlayer } from "../../step/alone";
import type { Passage } from "../automata/tracker";
import { inSteps, isOnGrid } from "../lattice";
import { type Candidate, everyOrder, shifted } from "./candidates";
import type { LakeModel } from "./model";
import type { LakeMemory } from "./rule";
import { MISS_NOISE } from "./tolls";

/** Each narrows the search for the least miss by a third. */
const NARROWINGS = 60;

/** In grid steps: far enough to show whether a miss falls. */
const NUDGE = 1e-4;

interface Judge {
  pass(memory: LakeMemory, step: number, record: DamRecord): Passage;
  worth(memory: LakeMemory, step: number, passage: Passage, record: DamRecord): number;
  /** The constraints that are never missed by choice. */
  certain: readonly number[];
}

interface Trial {
  order: Candidate;
  record: DamRecord;
  passage: Passage;
  /** It comes before any worth. */
  miss: number;
  worth?: number;
}

/** `water` is as the tables count it. */
type Keeper = (memory: LakeMemory, situation: Situation, water: number, order: Candidate) => Candidate;

export function createKeeper(model: LakeModel, judge: Judge): Keeper {
  const { problem, lattice, settings } = model;
  const players = settings.map(lonePlayer);
  const onGrid = isOnGrid(problem);

  return (memory, { step, storage, inflow, price }, water, given) => {
    const prices = problem.blocks?.(step, price) ?? price;
    const { turbines, gates } = settings[step];
    const drifts = memory.track?.drifts ?? [];
    const tabulated = onGrid && drifts.length === 0 && Number.isInteger(inSteps(water - lattice.floor, lattice.grid));

    function tryOut(order: Candidate): Trial {
      const record = players[step](storage[0], inflow[0], prices, order[0], order[1]);
      const passage = judge.pass(memory, step, record);
      let miss = passage.edge.hardMiss;
      // Far less than any miss of a hard rule that matters, so that those come first.
      for (const index of passage.edge.missed) if (judge.certain.includes(index)) miss += 10 * MISS_NOISE;
      return { order, record, passage, miss };
    }
    const worthOf = (trial: Trial): number => {
      trial.worth ??= judge.worth(memory, step, trial.passage, trial.record);
      return trial.worth;
    };
    const better = (a: Trial, b: Trial): Trial =>
      (Math.abs(a.miss - b.miss) > MISS_NOISE ? b.miss < a.miss : worthOf(b) > worthOf(a)) ? b : a;
    const moved = ({ order, record }: Trial, more: number): Trial =>
      tryOut(shifted([record.release, Math.min(order[1], record.spill)], more, turbines, gates));

    /** The least miss within a grid step, if it falls to either side. */
    function narrowed(from: Trial): Trial {
      const side = [-1, 1].find((sign) => moved(from, sign * NUDGE * lattice.grid).miss < from.miss - MISS_NOISE);
      if (side === undefined) return from;
      let [near, far] = [0, side * lattice.grid];
      for (let round = 0; round < NARROWINGS; round++) {
        const third = (far - near) / 3;
        if (moved(from, near + third).miss <= moved(from, far - third).miss) far -= third;
        else near += third;
      }
      return better(from, moved(from, far));
    }

    /** A last release that is higher than tabulated moves a ramp up, and a higher total leaves less to release. */
    function drifted(from: Trial): Trial {
      let best = from;
      for (const drift of drifts) {
        const rows = inSteps(from.record.release, lattice.grid);
        for (let row = Math.floor(rows); row < rows + 1; row++)
          best = better(best, moved(from, (row - rows) * lattice.grid + drift));
        best = better(best, moved(from, -drift));
      }
      return best;
    }

    const first = tryOut(given);
    let best = drifted(first);
    if (best.miss > 0 || (!tabulated && best.passage.edge.missed.length > 0)) {
      for (const order of everyOrder(model, step, water, price)) best = better(best, tryOut(order));
      best = drifted(best);
      if (!tabulated && best.passage.edge.hardMiss > 0) best = narrowed(best);
    }
    if (best === first || (tabulated && first.miss <= best.miss + MISS_NOISE)) return given;
    return [best.record.release, tidy(Math.min(best.order[1], best.record.spill))];
  };
}
