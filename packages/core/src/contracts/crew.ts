import type { Helpers } from "@headrace/kernels";
import type { PolicyData } from "./policy";
import type { Problem } from "./problem";

/** Work that another thread can do too. That thread makes its own copy of the problem, from the problem's study. */
export interface Job {
  /** One of the solver's `jobs`, or one of Headrace's own. */
  name: string;
  /** Or one for each input. */
  problem: Problem | readonly Problem[];
  /** Sent to each thread once, however often the same job is shared. */
  data?: PolicyData;
}

/** Makes, in another thread, what turns each of a job's inputs into its output. Both are sent as messages. */
// biome-ignore lint/suspicious/noExplicitAny: each job has types of its own, which a message does not carry
export type JobMaker = (problem: Problem, data: any) => (input: any) => unknown;

/** Other threads. `@headrace/threads` makes one. Results never depend on which thread did what. */
export interface Crew {
  /** The outputs in order. `here` does on this thread what the job does on the others, and may be left to do it all. */
  share<Input, Output>(
    job: Job,
    inputs: readonly Input[],
    here: (input: Input, index: number) => Output | Promise<Output>,
  ): Promise<Output[]>;
  /** For large sweeps, on shared memory. */
  readonly helpers?: Helpers;
}
