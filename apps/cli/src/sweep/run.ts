import { dirname, resolve } from "node:path";
import { HeadraceError } from "@headrace/core";
import type { QueueOptions } from "@headrace/queue";
import { csv } from "@headrace/report/text";
import { filesOf, pluginModules } from "@headrace/study/node";
import { runJob, type SweepOptions, type SweepRow, studyFiles, sweep } from "@headrace/sweep";
import { version } from "../../package.json";
import { keepApart, openRegistry, withOutput } from "../files";
import type { JsonFlag, PluginFlags, StudyFlags, ThreadFlags } from "../options";
import { attended, Interrupted, notify, print, printJson, warn } from "../terminal";
import { loadQueue } from "./load-queue";
import { countRows, describeSweep, sweepCells, sweepWarnings } from "./table";
import { parseVariation } from "./vary";

/** A day, which is well within what a timer can hold. */
const MOST_LOCK_SECONDS = 86_400;

interface SweepFlags extends StudyFlags, JsonFlag, ThreadFlags {
  vary?: string[];
  csv?: string;
  policies?: string;
  cache: string;
  fresh?: boolean;
  queue?: string;
}

interface WorkerFlags extends PluginFlags, ThreadFlags {
  queue: string;
  lock: number;
}

const queueOptions = (signal?: AbortSignal): QueueOptions => ({
  signal,
  onNotice: notify,
  password: process.env.HEADRACE_REDIS_PASSWORD || undefined,
});

async function sweepOn(url: string | undefined, files: string[], options: SweepOptions): Promise<SweepRow[]> {
  const queue = url === undefined ? undefined : await (await loadQueue()).openQueue(url, queueOptions(options.signal));
  try {
    return await sweep(files, { ...options, queue });
  } finally {
    await queue?.close();
  }
}

export async function runSweep(path: string, flags: SweepFlags): Promise<void> {
  const vary = (flags.vary ?? []).map(parseVariation);
  const files = studyFiles(path);
  const folder = files[0] !== path;
  const modules = pluginModules(await openRegistry(flags, [dirname(files[0]), "."]));
  keepApart([...files, ...modules], flags.csv);
  const layout = { folder, paths: vary.map(({ path }) => path) };
  const { set, plugins, cache, fresh, policies } = flags;
  const onStudy: SweepOptions["onStudy"] = (study) =>
    keepApart(
      filesOf(study).map((input) => resolve(dirname(study.file), input)),
      flags.csv,
    );
  const options = { vary, set, modules, plugins, cache, fresh, policies, version, onStudy };
  const rows = await attended(
    (control) =>
      withOutput(flags.csv, async (write) => {
        const rows = await sweepOn(flags.queue, files, { ...control, ...options });
        write?.(csv(sweepCells(rows, layout)));
        return rows;
      }),
    flags,
  ).catch((error) => {
    if (!(error instanceof Interrupted)) throw error;
    const again = fresh ? "again without --fresh" : "again";
    throw new Interrupted(`Stopped. Finished studies are kept in ${cache}. Run the sweep ${again} to resume it.`);
  });

  warn(sweepWarnings(rows));
  const counts = countRows(rows);
  if (flags.json) printJson({ varied: layout.paths, counts, rows });
  else print(describeSweep(rows, layout));
  const bad = counts.invalid + counts.failed;
  if (bad > 0)
    throw new HeadraceError(
      "invalid",
      `${bad} of ${rows.length} were invalid or failed. The message of each says why.`,
    );
  if (counts.solved === 0) throw new HeadraceError("infeasible", "No policy meets the constraints in any study.");
}

export async function runWorker(flags: WorkerFlags): Promise<void> {
  if (flags.lock > MOST_LOCK_SECONDS)
    throw new HeadraceError("invalid", `--lock is in seconds. Give ${MOST_LOCK_SECONDS} at most.`);
  const { serveQueue } = await loadQueue();
  const modules = pluginModules(await openRegistry(flags));
  await attended(
    ({ crew, signal }) =>
      serveQueue(
        flags.queue,
        async (job, stopping) => {
          const name = JSON.stringify(job.definition?.name ?? "Study");
          notify(`${name}: started`);
          const outcome = await runJob(job, { crew, modules, version, signal: stopping });
          notify(`${name}: ${outcome.status}${outcome.message ? `. ${outcome.message}` : ""}`);
          return outcome;
        },
        { ...queueOptions(), signal, concurrency: crew.threads, lockSeconds: flags.lock },
      ),
    flags,
  );
  throw new Interrupted("Stopped. Any study that was under way goes back to the queue.");
}
