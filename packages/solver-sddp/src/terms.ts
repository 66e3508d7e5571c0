// A dam's gains as functions of one volume each, from the shapes that its plugins state or from the fields that they read.

import {
  type Constraint,
  capacityOf,
  type Dam,
  floorOf,
  type GainTerm,
  idleStep,
  type Problem,
  type Shape,
  type Step,
} from "@headrace/core";
import type { Term } from "./curve";
import { once } from "./once";

type Volume = Shape["of"];

const VOLUMES: readonly string[] = ["release", "storage", "spill"];
const SHARES = [0, 0.2, 0.5, 0.8, 1];

const stepWith = (dam: Dam, step: number, of: Volume, volume: number): Step => ({
  ...idleStep(step + 1, dam.storage.initial),
  [of]: volume,
});

/** The fields other than `instant` that a function reads over a range of steps. */
export function fieldsRead(dam: Dam, read: (step: Step) => unknown): string[] {
  const fields = new Set<string>();
  for (const [step, most] of dam.release.max.entries()) {
    for (const share of SHARES) {
      const storage = floorOf(dam) + share * (capacityOf(dam) - floorOf(dam));
      const seen = { ...idleStep(step + 1, storage), release: share * most, inflow: share * most };
      read(new Proxy(seen, { get: (target, field: keyof Step) => fields.add(field) && target[field] }));
    }
  }
  fields.delete("instant");
  return [...fields];
}

export interface Gain {
  term: GainTerm;
  /** Undefined if it reads more than one volume. */
  of?: Volume;
  breaks?: readonly number[];
}

export const gainsOf = once((dam: Dam): Gain[] => {
  const terms: NonNullable<Dam["shapes"]>["gains"] =
    dam.shapes?.gains ?? (dam.gainTerm ? [{ term: dam.gainTerm }] : []);
  return terms.map(({ term, shape }): Gain => {
    if (shape) return { term, of: shape.of, breaks: shape.breaks ?? [] };
    const [of = "release", ...others] = fieldsRead(dam, term);
    return { term, of: others.length === 0 && VOLUMES.includes(of) ? (of as Volume) : undefined };
  });
});

const breaksOf = (shape?: Shape): readonly number[] | undefined => shape && (shape.breaks ?? []);

export const linear = (rate: number): Term => ({ at: (volume) => rate * volume, breaks: [] });

export const squared = (rate: number): Term[] =>
  rate > 0 ? [{ at: (volume) => -rate * volume * volume, breaks: [], parabola: true }] : [];

/** With head, that of a full lake. */
export const energyTerm = (dam: Dam, step: number): Term => ({
  at: (release) => dam.production(release, { ...idleStep(step + 1, capacityOf(dam)), release }),
  breaks: breaksOf(dam.shapes?.production),
  priced: true,
});

export const gainTerms = (dam: Dam, step: number, volume: Volume): Term[] =>
  gainsOf(dam).flatMap(({ term, of, breaks }) =>
    of === volume ? [{ at: (amount: number) => term(stepWith(dam, step, of, amount)), breaks }] : [],
  );

export const finalTerm = (dam: Dam, discount: number): Term => ({
  at: (storage) => discount * dam.finalValue(storage),
  breaks: breaksOf(dam.shapes?.finalValue),
});

/** A level is aimed at this share of the lake on its safe side, since a programme is solved only so precisely. */
const MARGIN = 1e-6;

/** Minus `charge` for each hm3 by which the storage at an instant misses a constraint's level. */
export function chargeTerm(dam: Dam, { automaton }: Constraint, instant: number, charge: number): Term {
  const [floor, capacity] = [floorOf(dam), dam.storage.max[instant - 1]];
  const margin = MARGIN * (capacity - floor);
  const missAt = (storage: number): number =>
    automaton.miss?.(automaton.initial, idleStep(instant, Math.max(floor, Math.min(capacity, storage)))) ?? 0;
  return {
    at: (storage) => -charge * Math.max(missAt(storage - margin), missAt(storage + margin)),
    breaks: [
      floor + margin,
      capacity - margin,
      ...(automaton.levels ?? []).flatMap((level) => [level - margin, level + margin]),
    ],
  };
}

/** The most that a policy which meets the constraints can be charged in the mean. */
export function mostCharged({ dams, constraints, discounts }: Problem, charges: readonly number[]): number {
  const each = constraints.flatMap((constraint, index) => {
    const { automaton, instants, probability } = constraint;
    const dam = dams[constraint.dam];
    return instants.map((instant) => {
      if (instant === 0 || charges[index] === 0) return 0;
      const { at, breaks = [] } = chargeTerm(dam, constraint, instant, charges[index]);
      const [floor, capacity] = [floorOf(dam), dam.storage.max[instant - 1]];
      const storages = [floor, capacity, ...(automaton.levels ?? []), ...breaks].filter(
        (node) => node >= floor && node <= capacity,
      );
      const holds = (storage: number): boolean =>
        automaton.holds(automaton.next(automaton.initial, idleStep(instant, storage)));
      const worst = (among: readonly number[]): number => Math.max(0, ...among.map((storage) => -at(storage)));
      return (
        (discounts?.[instant - 1] ?? 1) *
        (probability * worst(storages.filter(holds)) + (1 - probability) * worst(storages))
      );
    });
  });
  return each.reduce((sum, charge) => sum + charge, 0);
}
