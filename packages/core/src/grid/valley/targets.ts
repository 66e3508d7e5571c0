// A valley's joint targets are numbered. A number's digits are each dam's release and then each dam's gates, in grid
// steps and upstream first. The first digit changes fastest, so all targets with shut gates come before any other.
import { idleStep, shareOut } from "../../step/balance";
import type { DamStep } from "./options";
import type { Reach } from "./reach";
import { waterIn } from "./slots";

/** How many values each digit has. */
export const radicesOf = (reaches: readonly Reach[]): number[] => [
  ...reaches.map(({ turbines }) => turbines + 1),
  ...reaches.map(({ gates }) => gates + 1),
];

export function digitsOf(target: number, radices: readonly number[]): number[] {
  let left = target;
  return radices.map((radix) => {
    const digit = left % radix;
    left = (left - digit) / radix;
    return digit;
  });
}

/** A dam's step with the one option that a target comes to for each amount of water. */
export function narrowed(own: DamStep, release: number, gates: number): DamStep {
  const count = own.slots * (own.water + 1);
  const played = idleStep(0, 0);
  const options = new Int32Array(count).map((_, at) => {
    const water = waterIn(own, own, Math.floor(at / (own.water + 1)), at % (own.water + 1));
    shareOut(own, water, release, played, gates);
    for (let option = own.bounds[at]; option < own.bounds[at + 1]; option++) {
      if (own.releaseOf[option] === played.release && own.outflowOf[option] === water - played.storage) return option;
    }
    throw new Error("A target came to a step that the tables lack.");
  });
  return {
    ...own,
    bounds: new Int32Array(count + 1).map((_, at) => at),
    cellOf: options.map((option) => own.cellOf[option]),
    outflowOf: options.map((option) => own.outflowOf[option]),
    rowOf: options.map((option) => own.rowOf[option]),
  };
}
