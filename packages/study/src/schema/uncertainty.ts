import { byName, list, object, oneOrList, type Schema, share, signed, text, withUnit } from "./parts";

const MOST_REGIMES = 50;
const MOST_FITTED = 5;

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

const nameOrNumber = { type: ["string", "integer"] };
const anyValue = { type: ["string", "number"] };
const record = (description: string): Schema =>
  object(
    ["file"],
    {
      file: { ...text, description: "A CSV, TSV or xlsx file, relative to the study." },
      column: { ...nameOrNumber, description: "A name, the start of one, or a number." },
      where: byName(anyValue, "Keeps the rows that have these values in these columns."),
      unit: { ...text, description: "Needed where the file does not state one." },
      sheet: { ...nameOrNumber, description: "In a workbook: a name or a number." },
      dateOrder: {
        enum: ["dmy", "mdy", "ymd"],
        description: "The order of day, month and year, where the file leaves it open.",
      },
      decimal: { enum: [".", ","], description: "The decimal mark, where the file leaves it open." },
      missing: { type: "array", items: anyValue, description: "Further marks of a missing value." },
      waterYear: { enum: ["start", "end"], description: "Which calendar year names a row that crosses New Year." },
      table: object(
        ["start", "step", "years"],
        { start: text, step: text, years: byName(list({ ...signed, type: ["number", "null"] }), "Null is a gap.") },
        "Filled in when the study is loaded: by year, the step before it and then each step.",
      ),
    },
    description,
  );
const outcomes = {
  type: "integer",
  minimum: 1,
  description: "The most outcomes in a step and regime. Their mean is kept.",
};

/** The keys of a study that say what may happen. */
export const UNCERTAINTY_KEYS: Schema = {
  inflows: object([], {
    ...inflowTable,
    records: byName(record("A history of inflows."), "In place of `values`, by dam."),
    outcomes,
    regimes: byRegime(inflowTable),
  }),
  prices: object([], {
    ...priceTable,
    record: record("In place of `values`: a history of prices."),
    outcomes,
    regimes: byRegime(priceTable),
    paired: {
      type: "boolean",
      description: "Entry k goes with inflow entry k. By default prices are independent of inflows.",
    },
  }),
  regimes: object(
    [],
    {
      fit: {
        type: "integer",
        minimum: 2,
        maximum: MOST_FITTED,
        description: "How many regimes to fit from the inflow records.",
      },
      names: { ...list(text), maxItems: MOST_REGIMES, description: "Such as [dry, wet]." },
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
