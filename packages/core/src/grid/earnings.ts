import { type Draft, idleStep, type Setting } from "../step/balance";
import { costOf } from "../step/gain";
import { FIELD } from "../step/lazy-step";
import { plantReads } from "../step/reads";
import { createSpy } from "../step/spy";

/** Discounted, as tables hold them. A step's gain is `gainAt` the price. */
export interface Earnings {
  energy: number;
  cost: number;
}

/** Stops the building of tables that have too little detail for what a plugin has just been seen to read. */
class Undersized extends Error {}

/** Builds tables again for as long as their plugins turn out to read more than the samples showed. */
export function withEnoughDetail<Tables>(build: () => Tables): Tables {
  for (;;) {
    try {
      return build();
    } catch (error) {
      if (!(error instanceof Undersized)) throw error;
    }
  }
}

/**
 * Works out earnings for steps in which only the fields of `plantReads` need be right, and fills in their energy.
 * Each call overwrites the result of the last.
 */
export function earningsFor({ dam, step, discount }: Setting): (seen: Draft) => Earnings {
  const known = plantReads(dam, step) | FIELD.release | FIELD.energy;
  const spy = createSpy(idleStep(step + 1, 0));
  const earnings: Earnings = { energy: 0, cost: 0 };
  return (seen) => {
    let cost = 0;
    spy.source = seen;
    seen.energy = 0;
    try {
      seen.energy = dam.production(seen.release, spy.step);
      cost = costOf(dam, seen, spy.step);
    } catch (error) {
      // A plugin is not to blame for what it made of a field that was not right.
      if ((spy.fields & ~known) === 0) throw error;
    }
    earnings.energy = discount * seen.energy;
    earnings.cost = discount * cost;
    if ((spy.fields & ~known) === 0) return earnings;
    plantReads(dam, step, spy.fields);
    throw new Undersized();
  };
}
