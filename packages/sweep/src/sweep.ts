import { setMaxListeners } from "node:events";
import { hostname } from "node:os";
import { join, parse, resolve } from "node:path";
import type { RunControl } from "@headrace/core";
import type { StudyDefinition } from "@headrace/study";
import { pluginsUsed } from "@headrace/study/jobs";
import { writeAtomically } from "@headrace/study/node";
import type { ThreadCrew } from "@headrace/threads";
import { digest, makeFolder, openCache } from "./cache";
import { gridOf, type StudyCase, type Variation } from "./cases";
import { isAnswer, type Outcome, outcomeOf, runJob, type SweepJob, VERSION } from "./job";
import { completed, type SweepRow } from "./row";

/** How often progress is told, and a queue's window is looked at, while nothing ends. */
const TICK_MS = 250;

/** Other machines. `@headrace/queue` makes one. */
export interface SweepQueue {
  /** How many jobs to have under way for now. */
  readonly window: number;
  /** A job that is there under this id is not added again. If it has ended already, `accept` says whether that counts. */
  run(id: string, job: SweepJob, options: { signal: AbortSignal; accept(outcome: Outcome): boolean }): Promise<Outcome>;
}

export interface SweepOptions extends Omit<RunControl, "crew"> {
  /** It reads the studies, and solves them unless there is a `queue`. */
  crew: ThreadCrew;
  queue?: SweepQueue;
  vary?: readonly Variation[];
  /** Changes to every study, each "path.to.key=YAML", made before those of `vary`. */
  set?: readonly string[];
  /** The files of plugins beyond the standard ones and those that a study lists. */
  modules?: readonly string[];
  /** With `false`, a study that lists plugins is refused. */
  plugins?: boolean;
  /** The folder in which finished work is kept, and looked for unless `fresh`. */
  cache?: string;
  fresh?: boolean;
  /** The folder for each study's policy. */
  policies?: string;
  /** Work is reused, and shared with workers, only within a version. By default it is this package's. */
  version?: string;
  /** These hear each study once it is read, and each row as it ends. Either stops the sweep if it throws. */
  onStudy?(study: StudyCase & { definition: StudyDefinition }): void;
  onRow?(row: SweepRow, index: number): void;
}

/** Solves each file with each combination of values. The rows are in that order, however the work went. */
export async function sweep(files: readonly string[], options: SweepOptions): Promise<SweepRow[]> {
  const { crew, queue, vary = [], set = [], fresh, policies, version = VERSION } = options;
  const { count, at } = gridOf(files, vary);
  const cache = options.cache === undefined ? undefined : openCache(options.cache);
  const keepPolicy = policies !== undefined;
  if (keepPolicy) makeFolder(policies);
  // A sweep that resumes finds its jobs in the queue again, and a sweep from elsewhere has its own.
  const owner = digest(JSON.stringify([hostname(), resolve(options.cache ?? ".")])).slice(0, 16);
  const halt = new AbortController();
  const signal = AbortSignal.any([halt.signal, ...(options.signal ? [options.signal] : [])]);
  setMaxListeners(0, signal);
  const solving = new Map<string, Promise<Outcome>>();

  async function solve(key: string, job: SweepJob, modules: string[]): Promise<Outcome> {
    const accept = (earlier: Outcome): boolean => !fresh && isAnswer(earlier);
    const outcome = await (queue
      ? queue.run(`${owner}-${key}${keepPolicy ? "-policy" : ""}`, job, { signal, accept })
      : runJob(job, { crew, modules, version, signal }));
    if (isAnswer(outcome)) await cache?.write(key, outcome);
    solving.delete(key);
    return outcome;
  }

  async function answer(study: StudyCase): Promise<Outcome & { reused?: boolean }> {
    const varied = Object.entries(study.values).map(([path, value]) => `${path}=${JSON.stringify(value)}`);
    const loaded = await crew
      .load({ file: study.file, set: [...set, ...varied], modules: options.modules, plugins: options.plugins }, signal)
      .catch(outcomeOf);
    signal.throwIfAborted();
    if ("status" in loaded) {
      const blamed = (text: string | undefined, setting: string) =>
        text?.replaceAll(`--set ${setting}  `, () => `--vary ${setting}  `);
      return { ...loaded, message: varied.reduce(blamed, loaded.message) };
    }
    const { definition, plugins, modules } = loaded;
    options.onStudy?.({ ...study, definition });
    const key = digest(JSON.stringify([version, definition, plugins]));
    const kept = fresh ? undefined : cache?.read(key, keepPolicy);
    if (!kept && !solving.has(key)) {
      const needs = plugins.filter((mark) =>
        pluginsUsed(definition).some(({ kind, name }) => kind === mark.kind && name === mark.name),
      );
      solving.set(key, solve(key, { version, definition, needs, keepPolicy }, modules));
    }
    const outcome = kept ?? ((await solving.get(key)) as Outcome);
    const warnings = [...loaded.warnings, ...(outcome.warnings ?? [])];
    return { ...outcome, warnings, reused: kept !== undefined };
  }

  async function rowAt(index: number): Promise<SweepRow> {
    const study = at(index);
    const { status, figures, message, warnings, reused = false, policy } = await answer(study);
    const row: SweepRow = {
      ...study,
      status,
      ...(figures && completed(figures)),
      message,
      warnings: [...new Set(warnings)],
      reused,
    };
    if (keepPolicy && policy) {
      const number = `${index + 1}`.padStart(`${count}`.length, "0");
      row.policy = join(policies, `${number}-${parse(study.file).name}.headrace`);
      await writeAtomically(row.policy, (write) => write(policy));
    }
    return row;
  }

  const rows = new Array<SweepRow>(count);
  let [next, running, done] = [0, 0, 0];
  let wake = (): void => {};
  async function start(index: number): Promise<void> {
    running++;
    try {
      rows[index] = await rowAt(index);
      done++;
      options.onRow?.(rows[index], index);
    } catch (error) {
      halt.abort(error);
    }
    running--;
    wake();
  }

  const timer = setInterval(() => wake(), TICK_MS);
  try {
    while (true) {
      while (!signal.aborted && next < count && running < (queue?.window ?? crew.threads)) void start(next++);
      if (running === 0) break;
      options.onProgress?.({ task: `${done} of ${count} studies`, fraction: done / count });
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    signal.throwIfAborted();
    return rows;
  } finally {
    clearInterval(timer);
    halt.abort();
  }
}
