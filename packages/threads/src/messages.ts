import type { PolicyData, Problem } from "@headrace/core";
import type { Assignment } from "@headrace/kernels";
import type { StudyDefinition } from "@headrace/study";

/** All that another thread needs to make a problem. */
export interface Source {
  definition: StudyDefinition;
  fitted: Pick<Problem, "outcomes" | "regimes">;
  /** The modules of the plugins beyond the standard ones. */
  modules: string[];
  /** The job is for the problem with each step split in two. */
  halved: boolean;
}

export interface Recipe {
  name: string;
  /** One for all inputs, or one for each. */
  sources: Source[];
  data?: PolicyData;
}

export interface Round {
  round: number;
  /** Sent when the job is not that of the round before. */
  recipe?: Recipe;
  inputs: readonly unknown[];
  /** Holds the index of the next input that no thread has claimed. */
  next: Int32Array;
}

export type Request = Round | { assignment: Assignment };

/** An input that was not `done` is left to the thread that asked, which then meets the error itself. */
export interface Reply {
  round: number;
  index: number;
  done: boolean;
  output?: unknown;
}
