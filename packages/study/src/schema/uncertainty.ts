import { amount, byName, list, object, oneOrList, type Schema, share, signed, text, withUnit } from "./parts";

const MOST_BLOCKS = 48;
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
const fileKeys: Schema = {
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
  scale: { ...signed, description: "A factor on the values; 1 by default." },
};
const record = (description: string): Schema =>
  object(
    ["file"],
    {
      ...fileKeys,
      years: {
        ...oneOrList(nameOrNumber),
        description: "The years to use, such as 1991-2020 or 1989,2003-2005; all by default.",
      },
      table: object(
        ["start", "step", "years"],
        {
          start: text,
          step: text,
          years: byName(list({ ...signed, type: ["number", "null"] }), "Null is a gap."),
          blocks: byName(list({ type: "array", items: signed }), "By step, the price of each block."),
        },
        "Filled in when the study is loaded: by year, the step before it and then each step.",
      ),
    },
    description,
  );
const datedKeys: Schema = {
  ...fileKeys,
  table: object(
    ["start", "step", "columns"],
    { start: text, step: text, span: list(text), columns: list(list({ ...signed, type: ["number", "null"] })) },
    "Filled in when the study is loaded: for each column, one value a step.",
  ),
};
const { column: _column, ...ensembleKeys } = datedKeys;
const stepOrDate = { type: ["integer", "string"], minimum: 0, description: "A step or a date, which is included." };
const forecast = object(
  [],
  {
    ...ensembleKeys,
    during: object(["from", "to"], { from: stepOrDate, to: stepOrDate }, "In place of `file`: the season of a volume."),
    total: { ...withUnit(amount), description: "The inflow expected over the season, in hm3 or with a unit." },
    error: { ...withUnit(amount), description: "Its standard deviation: a volume, or such as 15%." },
  },
  "{file, unit}: an ensemble with one column a member. Or {during, total, error}: a seasonal volume.",
);
const inflowRecord = record("A history of inflows. A list of them is added up.");
const outcomes = {
  type: "integer",
  minimum: 1,
  description: "The most outcomes in a step and regime. Their mean is kept.",
};

/** The keys of a study that say what may happen. */
export const uncertaintyKeys = (memory: (description: string) => Schema): Schema => ({
  inflows: object([], {
    ...inflowTable,
    records: byName(oneOrList(inflowRecord), "In place of `values`, by dam."),
    memory: memory(
      "How a step's inflows depend on the step before: `none`, or a plugin. Records get `normal-scores` by default, or `none` in version 1.",
    ),
    forecast: byName(forecast, "By dam, what is known of the coming inflows."),
    outcomes,
    regimes: byRegime(inflowTable),
  }),
  prices: object([], {
    ...priceTable,
    record: record("In place of `values`: a history of prices."),
    memory: memory("How a recorded price depends on the step before: `none`, the default, or a plugin."),
    forward: {
      ...object(["file"], datedKeys),
      ...oneOrList(signed),
      type: ["number", "array", "object"],
      description: "One price a step, or a file that is read at the study's dates. Beside outcomes, it is their mean.",
    },
    outcomes,
    regimes: byRegime(priceTable),
    blocks: {
      type: ["integer", "array"],
      minimum: 1,
      maximum: MOST_BLOCKS,
      minItems: 1,
      maxItems: MOST_BLOCKS,
      items: object(["share", "factor"], {
        share: { type: "number", exclusiveMinimum: 0, maximum: 1, description: "Of the step's hours." },
        factor: { ...signed, description: "What the step's price is multiplied by in those hours." },
      }),
      description:
        "Peak and off-peak hours. With an hourly record, it may be how many equal blocks to cut each step into.",
    },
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
  today: object(
    [],
    {
      step: { type: "integer", minimum: 0, description: "The step to plan from." },
      date: { ...text, description: "In place of `step`: the date on which it starts." },
      storage: byName(withUnit(amount), "By dam, the storage at the start of that step."),
      history: { ...text, description: "A CSV file of the year so far, as `decide --history` takes." },
      rows: {
        type: "array",
        items: object(["step", "storage"], {
          step: { type: "integer", minimum: 0 },
          storage: list(signed),
          inflow: list(signed),
          release: list(signed),
          spill: list(signed),
          links: list({ ...signed, type: ["number", "null"] }),
          price: signed,
        }),
        description: "Filled in from `history` when the study is loaded.",
      },
    },
    "Plans the rest of the year, from today's storages.",
  ),
});
