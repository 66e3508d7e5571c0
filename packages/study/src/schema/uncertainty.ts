import { byName, list, object, oneOrList, type Schema, share, signed, text, withUnit } from "./parts";

const MOST_REGIMES = 50;

const rows = (entry: Schema, description: string): Schema => ({ ...oneOrList(entry, oneOrList(entry)), description });
const weights = rows(share, "One row a step, each summing to 1. Outcomes are equally likely by default.");

const inflowTable = {
  values: byName(
    rows(withUnit(signed), "One row of outcomes a step, in hm3. Entry k of every dam's row occurs together."),
    "By dam.",
  ),
  weights,
};
const priceTable = { values: rows(signed, "One row of outcomes a step, per MWh."), weights };
const byRegime = (table: Schema): Schema =>
  byName(object(["values"], table), "In place of `values`: a table for each regime.");

/** The keys of a study that say what may happen. */
export const UNCERTAINTY_KEYS: Schema = {
  inflows: object([], { ...inflowTable, regimes: byRegime(inflowTable) }),
  prices: object([], {
    ...priceTable,
    regimes: byRegime(priceTable),
    paired: {
      type: "boolean",
      description: "Entry k goes with inflow entry k. By default prices are independent of inflows.",
    },
  }),
  regimes: object(
    [],
    {
      names: { ...list(text), maxItems: MOST_REGIMES },
      transitions: list(
        list(oneOrList(share)),
        "One matrix, or one a step. Row i holds the chances of the step's regimes after regime i in the step before.",
      ),
      initial: {
        ...oneOrList(text, share),
        description: "The regime of the step before the year, or the chance of each. By default, the steady state.",
      },
    },
    "A Markov chain that makes inflows or prices persist.",
  ),
};
