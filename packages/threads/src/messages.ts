import type { ErrorCode, Fault, PluginKind, PolicyData, Problem, Summary } from "@headrace/core";
import type { Assignment } from "@headrace/kernels";
import type { StudyDefinition } from "@headrace/study";

/** All that another thread needs to make a problem. */
export interface Source {
  definition: StudyDefinition;
  fitted: Pick<Problem, "outcomes" | "regimes">;
  tablesFromFloor?: boolean;
  everyState?: boolean;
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

/** A plugin beyond the standard ones, told without naming its file. */
export interface PluginMark {
  kind: PluginKind;
  name: string;
  /** SHA-256 of its module's text, with the files that this imports by a relative path. */
  digest: string;
}

export interface LoadErrand {
  file: string;
  set?: readonly string[];
  /** The files of plugins beyond the standard ones. */
  modules?: readonly string[];
  /** With `false`, a study that lists plugins is refused. */
  plugins?: boolean;
}

export interface Loaded {
  /** It holds its records' tables, and lists no plugins. */
  definition: StudyDefinition;
  /** Those given, and those that the study lists. */
  modules: string[];
  plugins: PluginMark[];
  warnings: readonly string[];
}

export interface SolveErrand {
  definition: StudyDefinition;
  /** The only code that is loaded. */
  modules?: readonly string[];
  /** The study is refused unless `modules` hold these. */
  needs?: readonly PluginMark[];
  keepPolicy?: boolean;
}

export interface Solved {
  summary: Summary;
  /** The bytes of a policy file. */
  policy?: Uint8Array;
}

export type Errand = { load: LoadErrand } | { solve: SolveErrand };

export type ErrandReply = { result: Loaded | Solved } | { code: ErrorCode; faults: readonly Fault[] } | { bug: string };

export type Request = Round | { assignment: Assignment } | { errand: Errand };

/** An input that was not `done` is left to the thread that asked, which then meets the error itself. */
export interface Reply {
  round: number;
  index: number;
  done: boolean;
  output?: unknown;
}
