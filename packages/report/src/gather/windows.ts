import type { Constraint, Problem } from "@headrace/core";
import type { Reservoir, Window } from "../data";
import { distinct } from "../wording";

/**
 * A constraint is an automaton, and declares no window. So it is asked by how much an empty lake misses, and a full one:
 * that gives a level, which counts only if the miss then shrinks hm3 for hm3 with storage.
 */
function checksOf({ automaton, instants }: Constraint, [low, high]: Reservoir["range"]): Window["checks"] {
  const tolerance = 1e-9 * Math.max(1, high);
  return instants.map((instant) => {
    const miss = (storage: number): number =>
      automaton.miss?.(automaton.initial, { instant, storage, before: storage, release: 0, spill: 0 }) ?? 0;
    const levelFrom = (end: number, inwards: number): number | undefined => {
      const depth = miss(end);
      const shrinks = Math.abs(miss(end + (inwards * depth) / 1024) - (depth * 1023) / 1024) < tolerance;
      return depth > 1024 * tolerance && shrinks ? Number((end + inwards * depth).toPrecision(12)) : undefined;
    };
    return { instant, min: levelFrom(low, 1), max: levelFrom(high, -1) };
  });
}

export function reservoirsOf({ dams, constraints, firstStep }: Problem): Reservoir[] {
  const names = distinct(constraints);
  const isAhead = ({ instant }: Window["checks"][number]): boolean => !firstStep || instant > firstStep;
  return dams.map(({ name, storage: { min, max, initial } }, dam) => {
    const range: Reservoir["range"] = [Math.min(initial, ...min), Math.max(initial, ...max)];
    const windows = constraints.flatMap((each, constraint) =>
      each.dam === dam ? [{ constraint, name: names[constraint], checks: checksOf(each, range).filter(isAhead) }] : [],
    );
    return { name, range, windows };
  });
}
