import type { Problem } from "@headrace/core";
import { Planes } from "./cuts";
import { initialStorage, openingChances } from "./outcomes";

/** A dam's mean release in a step, and the mean storage that sets its head. */
export type Usual = { release: number; storage: number };

/** What the programmes pay for, beyond the study's own gains. */
export type Steering = {
  /** By constraint, for each hm3 missed at each instant. */
  charges: readonly number[];
  /** Whether minimums and losses are paid for even where the water was not there. The cuts are then no bound. */
  strict: boolean;
  /** By step and dam, where head is linearised. Without it, energy is bounded from above. */
  usual?: readonly (readonly Usual[])[];
};

/** Cuts, and the programmes that they are for. */
export interface Plan {
  /** By instant and regime of the step before, cuts that bound the worth of the storages from above. None at the last. */
  cuts: Planes[][];
  steering: Steering;
  /** How far, in the study's money, the pieces of one curve may be over it. */
  tolerance: number;
}

/** As it is stored and sent. */
export type PackedPlan = Omit<Plan, "cuts"> & { cuts: Float64Array[][] };

export const noCuts = (problem: Problem): Plan["cuts"] =>
  problem.outcomes.map(() => openingChances(problem).map(() => new Planes(initialStorage(problem).length)));

export const pack = ({ cuts, steering, tolerance }: Plan): PackedPlan => ({
  cuts: cuts.map((regimes) => regimes.map((planes) => planes.packed())),
  steering,
  tolerance,
});

/** Adding cuts to the result leaves the packed plan as it is. */
export function unpack(problem: Problem, { cuts, steering, tolerance }: PackedPlan): Plan {
  const { length } = initialStorage(problem);
  return { cuts: cuts.map((regimes) => regimes.map((data) => new Planes(length, data))), steering, tolerance };
}

/** The cuts at the end of a step. An endless year ends where it began, and any other in its final values. */
export const cutsAfter = ({ endless }: Problem, { cuts }: Plan, step: number): Planes[] | undefined =>
  cuts[step + 1] ?? (endless ? cuts[0] : undefined);

/** No policy earns more under the plan's steering. */
export const boundOf = (problem: Problem, { cuts }: Plan): number =>
  openingChances(problem).reduce(
    (sum, chance, regime) => (chance > 0 ? sum + chance * cuts[0][regime].at(initialStorage(problem)) : sum),
    0,
  );

/** Whether its cuts lie above the true worth, less its charges. */
export const isRelaxation = ({ steering }: Plan): boolean => !steering.strict && !steering.usual;
