import type { Calendar, Season } from "@headrace/core";
import type { RecordOptions } from "@headrace/records";
import type { PastStep } from "@headrace/simulator";

/** A plugin by name, with its options. */
export interface Use {
  use: string;
  [option: string]: unknown;
}

/** A number of hm3, or text with a unit, such as "4 m3/s". */
export type Amount = number | string;

/** One amount for every step, or a list with one for each. */
export type ByStep = Amount | Amount[];

/** One row of outcomes for each step. A bare number is a known value. */
export type Rows<Entry = number> = Entry | (Entry | Entry[])[];

/** Steps, or dates, from one to another with both included. */
export interface Outage {
  from: number | string;
  to: number | string;
  max?: Amount;
}

export interface DamDefinition {
  name: string;
  storage: { min?: ByStep; max: ByStep; initial: Amount };
  release: { min?: ByStep; max: ByStep; outages?: Outage[] };
  production: number | Use;
  wearCost?: number;
  arrivalCost?: number;
  shortageCost?: number;
  gains?: Use[];
  evaporation?: ByStep | Use;
  finalValue?: Use;
  downstream?: string;
  overflow?: string;
  gates?: ByStep;
  /** Steps, or a time such as "36 h". */
  delay?: Amount;
}

export interface LinkDefinition {
  name: string;
  from: string;
  to?: string;
  max?: ByStep;
  min?: ByStep;
  shortageCost?: number;
  production?: number;
  value?: number;
  delay?: Amount;
}

export interface ConstraintDefinition extends Use, Season {
  probability?: number;
  dam?: string;
  name?: string;
}

/** A record by historical year, on the steps of one calendar. */
export interface YearTable extends Calendar {
  /** By the year that it starts in: the step before the year, then each step. Null is a gap. */
  years: Record<string, (number | null)[]>;
  /** For prices that are cut into blocks: by year and step, the price of each block. A gap has none. */
  blocks?: Record<string, number[][]>;
}

export interface RecordDefinition extends Omit<RecordOptions, "kind" | "spelling"> {
  file: string;
  /** The years to use, such as "1991-2020" or [1989, "2003-2005"]; all by default. */
  years?: number | string | (number | string)[];
  /** A factor on the values. */
  scale?: number;
  /** Filled in when the study is loaded. With it, the file is not read. */
  table?: YearTable;
}

/** A file that is read at the study's own dates: a forward curve, or an ensemble with one column a member. */
export interface DatedFile extends Omit<RecordDefinition, "years" | "table"> {
  /** Filled in when the study is loaded: for each column, one value a step. Null is a step that it does not cover. */
  table?: Calendar & { columns: (number | null)[][]; span?: [from: string, to: string] };
}

/** The inflow of a season, as from snowpack. `error` is a standard deviation: a volume, or such as "15%". */
export interface SeasonalVolume {
  during: { from: number | string; to: number | string };
  total: Amount;
  error: Amount;
}

export interface TodayDefinition {
  step?: number;
  date?: string;
  /** By dam. */
  storage?: Record<string, Amount>;
  /** A CSV file of the year so far. */
  history?: string;
  /** Its rows, filled in when the study is loaded. */
  rows?: (PastStep & { step: number })[];
}

export interface InflowTable {
  values?: Record<string, Rows<Amount>>;
  weights?: Rows;
}

export interface PriceTable {
  values?: Rows;
  weights?: Rows;
}

export interface RegimesDefinition {
  fit?: number;
  names?: string[];
  transitions?: number[][] | number[][][];
  initial?: string | number[];
}

/** A study file's content. */
export interface StudyDefinition {
  $schema?: string;
  version: 1 | 2;
  name?: string;
  steps: number;
  calendar?: Calendar;
  grid?: number;
  dams: DamDefinition[];
  links?: LinkDefinition[];
  market?: Use;
  inflows: InflowTable & {
    records?: Record<string, RecordDefinition | RecordDefinition[]>;
    memory?: string | Use;
    forecast?: Record<string, DatedFile | SeasonalVolume>;
    outcomes?: number;
    regimes?: Record<string, InflowTable>;
  };
  prices: PriceTable & {
    record?: RecordDefinition;
    memory?: string | Use;
    forward?: number | number[] | DatedFile;
    outcomes?: number;
    regimes?: Record<string, PriceTable>;
    paired?: boolean;
    /** Or, with an hourly record, how many equal blocks to cut each period into. */
    blocks?: number | { share: number; factor: number }[];
  };
  regimes?: RegimesDefinition;
  today?: TodayDefinition;
  decide?: "after-inflow" | "before-inflow" | "target";
  discount?: number;
  horizon?: "year" | "endless";
  risk?: Use;
  constraints?: ConstraintDefinition[];
  criterion?: Use;
  solver?: Partial<Use>;
  plugins?: string[];
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
