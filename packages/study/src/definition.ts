import type { Season } from "@headrace/core";

/** A plugin by name, with its options. */
export interface Use {
  use: string;
  [option: string]: unknown;
}

/** One number for every step, or a list with one for each. */
export type ByStep = number | number[];

/** One row of outcomes for each step. A bare number is a known value. */
export type Rows = number | (number | number[])[];

export interface DamDefinition {
  name: string;
  storage: { min?: ByStep; max: ByStep; initial: number };
  release: { max: ByStep };
  production: number | Use;
  wearCost?: number;
  arrivalCost?: number;
  finalValue?: Use;
  downstream?: string;
}

export interface ConstraintDefinition extends Use, Season {
  probability?: number;
  dam?: string;
  name?: string;
}

/** A study file's content. */
export interface StudyDefinition {
  $schema?: string;
  version: 1;
  name?: string;
  steps: number;
  grid?: number;
  dams: DamDefinition[];
  inflows: { values: Record<string, Rows>; weights?: Rows };
  prices: { values: Rows; weights?: Rows; paired?: boolean };
  constraints?: ConstraintDefinition[];
  criterion?: Use;
  solver?: Partial<Use>;
  plugins?: string[];
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
