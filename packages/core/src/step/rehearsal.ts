import { lastInstant } from "../model/constraint";
import type { Model } from "../model/model";
import { idleStep } from "./balance";
import { startingState } from "./opening";
import { createRiver } from "./river";
import { seenBy } from "./rules";
import { createSpy } from "./spy";

/** By year, the share of `release.max` that is asked for in even and in odd steps. */
const YEARS = [
  [0, 1],
  [0.5, 0.4],
  [0, 0],
];

/**
 * Plays a few years with fixed releases, so that every plugin meets true steps before a solver spends time on them.
 * It gives, by constraint, the fields that were read.
 */
export function rehearse(model: Pick<Model, "dams" | "outcomes" | "constraints" | "releaseFirst">): number[] {
  const { dams, outcomes, constraints, releaseFirst } = model;
  const river = createRiver({ dams, steps: outcomes.length, releaseFirst });
  const spies = constraints.map(() => createSpy(idleStep(0, 0)));
  for (const [year, shares] of YEARS.entries()) {
    let storage = dams.map((dam) => dam.storage.initial);
    const states = constraints.map((constraint) => startingState(constraint, model));
    for (const [step, blocks] of outcomes.entries()) {
      const { inflows } = blocks[(year + step) % blocks.length];
      const situation = { step, storage, inflow: inflows[(year + step) % inflows.length].volumes, price: 0 };
      const record = river.advance(
        situation,
        dams.map(({ release }) => shares[step % 2] * release.max[step]),
      );
      storage = record.dams.map((dam) => dam.storage);
      for (const [index, constraint] of constraints.entries()) {
        if (step >= lastInstant(constraint)) continue;
        const spy = spies[index];
        spy.source = seenBy(constraint, record.dams);
        constraint.automaton.miss?.(states[index], spy.step);
        states[index] = constraint.automaton.next(states[index], spy.step);
      }
    }
  }
  return spies.map(({ fields }) => fields);
}
