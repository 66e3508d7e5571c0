import type { BoundFor, Demand, Summary } from "@headrace/core";
import type { StudyCase } from "./cases";

/**
 * `infeasible`: no policy meets the constraints. `invalid`: the study is faulty or too large.
 * `failed`: a plugin, a worker or Headrace let it down.
 */
export type Status = "solved" | "infeasible" | "invalid" | "failed";

export interface Figures {
  solver: string;
  /** What the objective measures: the criterion's name, or the label of the solver's own goal. */
  measure: string;
  unit: "currency" | "probability";
  objective: number;
  standardError: number;
  /** What the objective is of the policy's true value. `discretised` is its value on the grid, at least in later years. */
  objectiveKind: "exact" | "estimate" | "lower bound" | "discretised";
  /** Absent where the grid is too coarse to give a bound. */
  bound?: number;
  /** The policies that `bound` holds for. */
  boundFor: BoundFor;
  /** Absent where `boundFor` is "none". */
  gap?: number;
  /** Some volume is off the grid, so a bound for the grid is that of the discretised problem. */
  interpolated: boolean;
  /** The horizon is endless and off the grid, so the worth of later years is that of the discretised problem. */
  laterYearsOnGrid?: boolean;
  /** For a plan from today: its step. Gains and probabilities are for the rest of the year. */
  firstStep?: number;
  constraints: (Omit<Demand, "missUnit"> & { name: string; probability: number; standardError: number })[];
  /** Solving alone, when it was solved. */
  seconds: number;
}

/** It has its figures if it is solved, and a message if not. */
export interface SweepRow extends StudyCase, Partial<Figures> {
  status: Status;
  message?: string;
  warnings: string[];
  /** It comes from the cache. */
  reused: boolean;
  /** The file of its policy. */
  policy?: string;
}

function kindOf({ standardError, goal, interpolated, laterYearsOnGrid }: Summary): Figures["objectiveKind"] {
  if (standardError > 0) return "estimate";
  if (goal?.atLeast) return "lower bound";
  return (goal && interpolated) || laterYearsOnGrid ? "discretised" : "exact";
}

/** Figures that an older program left in a cache or a queue have no `boundFor`. */
export const completed = (figures: Omit<Figures, "boundFor"> & Partial<Figures>): Figures => ({
  ...figures,
  boundFor: figures.boundFor ?? (figures.bound === undefined ? "none" : "grid"),
});

export function figuresOf(summary: Summary): Figures {
  const { solver, criterion, goal, objective, standardError, bound, boundFor, gap, interpolated, seconds } = summary;
  return {
    solver,
    measure: goal?.label ?? criterion,
    unit: goal?.unit === "probability" ? "probability" : "currency",
    objective,
    standardError,
    objectiveKind: kindOf(summary),
    ...(!summary.boundBeaten && { bound }),
    boundFor,
    ...(boundFor !== "none" && { gap }),
    interpolated,
    ...(summary.laterYearsOnGrid && { laterYearsOnGrid: true }),
    ...(summary.firstStep && { firstStep: summary.firstStep }),
    constraints: summary.constraints.map(({ name, required, most, hard, unitCost, probability, standardError }) => ({
      name,
      required,
      ...(most && { most }),
      ...(hard && { hard }),
      ...(unitCost !== undefined && { unitCost }),
      probability,
      standardError,
    })),
    seconds,
  };
}
