import type { Block } from "../model/market";
import { sellerFor } from "../step/alone";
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
 * Each call overwrites the result of the last. With `sale`, a lone dam's release is sold in those blocks, and the result
 * holds for that price and for any whose blocks are in proportion.
 */
export function earningsFor(
  setting: Setting,
  sale?: { price: number; blocks: readonly Block[] },
): (seen: Draft) => Earnings {
  const { dam, step, discount } = setting;
  const sell = sale && sellerFor(setting);
  const known = plantReads(dam, step) | FIELD.release | FIELD.energy;
  const spy = createSpy(idleStep(step + 1, 0));
  const earnings: Earnings = { energy: 0, cost: 0 };
  return (seen) => {
    let cost = 0;
    let energy = 0;
    spy.source = seen;
    seen.energy = 0;
    try {
      energy = seen.energy = dam.production(seen.release, spy.step);
      if (sell) {
        const sold = sell(seen, energy, sale.blocks);
        seen.energy = sold.energy;
        // Blocks can earn something at a mean price of 0, which only the cost can carry.
        energy = sale.price === 0 ? 0 : sold.revenue / sale.price;
        if (sale.price === 0) cost = -sold.revenue;
      }
      cost += costOf(dam, seen, spy.step);
    } catch (error) {
      // A plugin is not to blame for what it made of a field that was not right.
      if ((spy.fields & ~known) === 0) throw error;
    }
    earnings.energy = discount * energy;
    earnings.cost = discount * cost;
    if ((spy.fields & ~known) === 0) return earnings;
    plantReads(dam, step, spy.fields);
    throw new Undersized();
  };
}
