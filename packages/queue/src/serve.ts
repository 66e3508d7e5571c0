import { once, setMaxListeners } from "node:events";
import type { Outcome, SweepJob } from "@headrace/sweep";
import { type Job, WaitingError, Worker } from "bullmq";
import { briefly, connect, type QueueOptions } from "./redis";
import { pack, QUEUE, type Sent } from "./wire";

export interface ServeOptions extends QueueOptions {
  /** Stops the serving. The jobs under way go back to the queue. */
  signal: AbortSignal;
  /** Jobs at once; 1 by default. */
  concurrency?: number;
  /** How long a worker may be silent before its jobs go to another; 15 by default. */
  lockSeconds?: number;
}

/** Serves jobs until `signal`. `run` must leave the event loop free to renew the locks, as `runJob` does. */
export async function serveQueue(
  url: string,
  run: (job: SweepJob, signal: AbortSignal) => Promise<Outcome>,
  options: ServeOptions,
): Promise<void> {
  const { concurrency = 1, lockSeconds = 15, onNotice } = options;
  const { redis, address, explain } = await connect(url, options, Number.POSITIVE_INFINITY);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);

  async function serve(job: Job<SweepJob, Sent>, token?: string): Promise<Sent> {
    try {
      return pack(await run(job.data, stopping.signal));
    } catch (error) {
      if (!stopping.signal.aborted) throw error;
      await job.moveToWait(token);
      throw new WaitingError();
    }
  }

  const worker = new Worker<SweepJob, Sent>(QUEUE, serve, {
    connection: redis,
    concurrency,
    lockDuration: 1000 * lockSeconds,
    stalledInterval: Math.ceil((1000 * lockSeconds) / 3),
    // A study that brings down whole workers is given up at the third.
    maxStalledCount: 2,
  });
  let last = "";
  worker.on("error", (error) => {
    // A broken connection is told once, by `connect`.
    if (redis.status !== "ready" || stopping.signal.aborted || explain(error) === last) return;
    last = explain(error);
    onNotice?.(`Redis at ${address}: ${last}.`);
  });
  onNotice?.(`Serving ${address}, ${concurrency} at a time. Ctrl-C stops.`);

  if (!options.signal.aborted) await once(options.signal, "abort");
  // Closing comes first, or this worker would take again the jobs that it gives back.
  const closing = worker.close(redis.status !== "ready");
  stopping.abort(options.signal.reason);
  await briefly(closing);
  redis.disconnect();
}
