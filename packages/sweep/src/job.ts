import { type ErrorCode, HeadraceError } from "@headrace/core";
import type { StudyDefinition } from "@headrace/study";
import type { PluginMark, ThreadCrew } from "@headrace/threads";
import { version as ownVersion } from "../package.json";
import { type Figures, figuresOf, type Status } from "./row";

export const VERSION: string = ownVersion;

/** All that solving one study takes, as JSON. It names no file to read and no code to load. */
export interface SweepJob {
  version: string;
  definition: StudyDefinition;
  /** The plugins that it uses, beyond the standard ones. */
  needs: PluginMark[];
  keepPolicy: boolean;
}

export interface Outcome {
  status: Status;
  figures?: Figures;
  message?: string;
  warnings?: readonly string[];
  /** The bytes of a policy file. */
  policy?: Uint8Array;
}

const STATUS: Record<ErrorCode, Status> = {
  infeasible: "infeasible",
  invalid: "invalid",
  "too-large": "invalid",
  plugin: "failed",
};

export const outcomeOf = (error: unknown): Outcome => ({
  status: error instanceof HeadraceError ? STATUS[error.code] : "failed",
  message: error instanceof Error ? error.message : String(error),
});

/** Any other outcome may be down to the machine or the moment, so it is not kept. */
export const isAnswer = ({ status }: Outcome): boolean => status === "solved" || status === "infeasible";

interface JobOptions {
  crew: ThreadCrew;
  /** The files of the only plugins that it may run, beyond the standard ones. */
  modules?: readonly string[];
  version?: string;
  signal?: AbortSignal;
}

/** Solves a job on one of the crew's workers. It throws only when `signal` stops it. */
export async function runJob(
  job: SweepJob,
  { crew, modules, version = VERSION, signal }: JobOptions,
): Promise<Outcome> {
  try {
    if (job.version !== version)
      throw new Error(`The sweep has Headrace ${job.version}, and the worker ${version}. Install the same on both.`);
    const { definition, needs, keepPolicy } = job;
    const { summary, policy } = await crew.solve({ definition, needs, keepPolicy, modules }, signal);
    return { status: "solved", figures: figuresOf(summary), warnings: summary.warnings, policy };
  } catch (error) {
    signal?.throwIfAborted();
    return outcomeOf(error);
  }
}
