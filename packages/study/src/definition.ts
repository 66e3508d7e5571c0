import type { Calendar, Season } from "@headrace/core";
import type { RecordOptions } from "@headrace/records";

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
}

export interface RecordDefinition extends Omit<RecordOptions, "kind" | "spelling"> {
  file: string;
  /** Filled in when the study is loaded. With it, the file is not read. */
  table?: YearTable;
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
  version: 1;
  name?: string;
  steps: number;
  calendar?: Calendar;
  grid?: number;
  dams: DamDefinition[];
  inflows: InflowTable & {
    records?: Record<string, RecordDefinition>;
    outcomes?: number;
    regimes?: Record<string, InflowTable>;
  };
  prices: PriceTable & {
    record?: RecordDefinition;
    outcomes?: number;
    regimes?: Record<string, PriceTable>;
    paired?: boolean;
  };
  regimes?: RegimesDefinition;
  decide?: "after-inflow" | "before-inflow";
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
