import { type Constraint, idleStep, type Problem } from "@headrace/core";
import type { Reservoir, Window } from "../data";
import { distinct } from "../wording";

/**
 * An automaton declares no window. So it is asked by how much an empty lake misses, and a full one:
 * that gives a level, which counts only if the miss then shrinks hm3 for hm3 with storage.
 */
function checksOf({ automaton, instants }: Constraint, [low, high]: Reservoir["range"]): Window["checks"] {
  const tolerance = 1e-9 * Math.max(1, high);
  return instants.map((instant) => {
    const miss = (storage: number): number => automaton.miss?.(automaton.initial, idleStep(instant, storage)) ?? 0;
    const levelFrom = (end: number, inwards: number): number | undefined => {
      const depth = miss(end);
      const shrinks = Math.abs(miss(end + (inwards * depth) / 1024) - (depth * 1023) / 1024) < tolerance;
      return depth > 1024 * tolerance && shrinks ? Number((end + inwards * depth).toPrecision(12)) : undefined;
    };
    return { instant, min: levelFrom(low, 1), max: levelFrom(high, -1) };
  });
}

/** Those of linear limits that are on the storage alone. */
function levelsOf({ linear, instants }: Constraint): Window["checks"] {
  return instants.flatMap((instant) =>
    (linear?.limits(instant) ?? []).flatMap(({ of: { storage = 0, ...others }, min, max }) => {
      if (storage === 0 || Object.values(others).some(Boolean)) return [];
      const [low, high] = (storage > 0 ? [min, max] : [max, min]).map((end) => end && end / storage);
      return { instant, min: low, max: high };
    }),
  );
}

export function reservoirsOf({ dams, constraints, firstStep }: Problem): Reservoir[] {
  const names = distinct(constraints);
  const isAhead = ({ instant }: Window["checks"][number]): boolean => !firstStep || instant > firstStep;
  return dams.map(({ name, storage: { min, max, initial }, elevation }, dam) => {
    const range: Reservoir["range"] = [Math.min(initial, ...min), Math.max(initial, ...max)];
    const windows = constraints.flatMap((each, constraint) => {
      if (!(each.dams ?? [each.dam]).includes(dam)) return [];
      // A level of several lakes together is no level of any one.
      const checks = each.dams ? [] : each.linear ? levelsOf(each) : checksOf(each, range);
      return [{ constraint, name: names[constraint], checks: checks.filter(isAhead) }];
    });
    return { name, range, windows, ...(elevation && { elevation }) };
  });
}
