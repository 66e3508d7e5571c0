import type { Fault, Progress } from "@headrace/core";
import type { ReportData } from "@headrace/report";

export interface Job {
  text: string;
  /** What the study's records are read from. */
  files: File[];
}

export interface Solved {
  data: ReportData;
  /** The solver, the kernel and the time. */
  method: string;
}

export type Outcome = { solved: Solved } | { faults: readonly Fault[] };

export type Request = Job | "stop";

/** The worker says `idle` when it has loaded, and after each job however that ends. */
export type Reply = "idle" | { progress: Progress } | Outcome;
