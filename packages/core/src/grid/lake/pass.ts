// What the forward pass carries from step to step.
import type { GainMass, Workspace } from "@headrace/kernels";
import type { Edge } from "../automata/watch";
import type { Sweep } from "../engine";
import { deposit } from "../lattice";
import { keptNode, type Valuation } from "./valuation";
import type { LakeArrays } from "./workspace";

export interface Evaluation extends Omit<Sweep, "value"> {
  /** By instant, the mean gain so far of the years that have it at stake. */
  typicalGain: number[];
}

export interface Pass extends Omit<Workspace<LakeArrays>, "split"> {
  valuation: Valuation;
  result: Evaluation;
  step: number;
  from: GainMass[];
  to: GainMass[];
}

export function credit({ probabilities }: Evaluation, { held }: Edge, mass: number): void {
  for (let index = 0; index < held.length; index++) probabilities[held[index]] += mass;
}

/** Moves what was left at each landing on to the next instant, and banks the gains no longer at stake. */
export function settleLandings(
  { valuation: { model, axis }, arrays, result, step, to }: Pass,
  standing: number,
  { mass, earned }: GainMass,
): void {
  const { margin, stride } = arrays.shapes[step];
  const count = axis.count[step + 1];
  model.steps[step].landings.forEach(({ position }, landing) => {
    const edge = model.watch.edges[step][model.watch.edgeOf[step][standing][landing]];
    const { atStake } = model.watch.standings[step + 1][edge.to];
    let total = 0;
    let kept = 0;
    for (let entry = 0, at = landing * stride; entry < stride; entry++, at++) {
      if (mass[at] === 0) continue;
      total += mass[at];
      kept += edge.keep * earned[at];
      if (!atStake) continue;
      const node = keptNode(axis, step + 1, edge, axis.first[step] - margin + entry) - axis.first[step + 1];
      deposit(to[edge.to].mass, position, count, node, mass[at]);
      deposit(to[edge.to].earned, position, count, node, edge.keep * earned[at]);
    }
    credit(result, edge, total);
    if (atStake) return;
    result.objective += kept;
    deposit(to[edge.to].mass, position, 1, 0, total);
  });
}
