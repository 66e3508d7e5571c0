// A sweep polls its own jobs rather than listen for events, so nothing is missed across a broken connection, and a job
// that has vanished, as when Redis restarts, is seen and added again.
import { setTimeout as sleep } from "node:timers/promises";
import { HeadraceError } from "@headrace/core";
import type { Outcome, SweepJob, SweepQueue } from "@headrace/sweep";
import { type Job, Queue } from "bullmq";
import { briefly, connect, type QueueOptions } from "./redis";
import { QUEUE, type Sent, unpack } from "./wire";

const POLL_MS = 100;
const CENSUS_MS = 1000;
const PATIENCE_MS = 10_000;
/** Jobs that wait beyond those which the busy workers will take next. */
const AHEAD = 32;
/** For the results that no sweep comes to take. The age is in seconds. */
const UNCLAIMED = { age: 24 * 3600, count: 1000 };

export interface JobQueue extends SweepQueue {
  /** Takes back the jobs that no worker has started, and disconnects. */
  close(): Promise<void>;
}

interface Pending {
  job: SweepJob;
  /** Whether an ended job counts. Once the job has been seen unfinished, any does. */
  accept?(outcome: Outcome): boolean;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

function outcomeOf({ returnvalue, failedReason = "" }: Job<SweepJob, Sent>): Outcome {
  if (returnvalue) return unpack(returnvalue);
  const message = /stalled/.test(failedReason)
    ? "Three workers in turn were lost while they solved this study. Check their memory, and their link to Redis."
    : `The worker failed: ${failedReason}`;
  return { status: "failed", message };
}

/** Connects a sweep to the workers that serve a Redis. */
export async function openQueue(url: string, options: QueueOptions = {}): Promise<JobQueue> {
  const { redis, address, explain } = await connect(url, options, PATIENCE_MS);
  const queue = new Queue<SweepJob, Sent>(QUEUE, {
    connection: redis,
    streams: { events: { maxLen: 100 } },
    defaultJobOptions: { removeOnComplete: UNCLAIMED, removeOnFail: UNCLAIMED },
  });
  // Each is met again by the command that it stops.
  queue.on("error", () => {});
  const pending = new Map<string, Pending>();
  let [started, counted, alone, closed] = [0, Date.now(), false, false];
  let failure: HeadraceError | undefined;

  async function collect(id: string, entry: Pending): Promise<void> {
    const job = await queue.getJob(id);
    if (!job?.finishedOn || closed) return;
    const outcome = outcomeOf(job);
    if (entry.accept?.(outcome) ?? true) {
      pending.delete(id);
      entry.resolve(outcome);
    }
    await queue.remove(id);
  }

  async function poll(): Promise<void> {
    let busy = 0;
    const look = async ([id, entry]: [string, Pending]): Promise<void> => {
      const [added, taken, ended] = await redis.hmget(queue.toKey(id), "timestamp", "processedOn", "finishedOn");
      if (closed) return;
      if (taken) busy++;
      if (ended) return collect(id, entry);
      entry.accept = undefined;
      if (!added) await queue.add("study", entry.job, { jobId: id });
    };
    await Promise.all([...pending].map(look));
    started = busy;
  }

  async function census(): Promise<void> {
    if (pending.size === 0 || Date.now() - counted < CENSUS_MS) return;
    counted = Date.now();
    // Some hosts of Redis do not list their clients.
    const none = (await queue.getWorkersCount().catch(() => started)) === 0;
    if (none && !alone)
      options.onNotice?.(`Waiting for a worker. Start \`headrace worker --queue ${address}\` on any machine.`);
    alone = none;
  }

  async function watch(): Promise<void> {
    try {
      while (!closed) {
        await poll();
        await census();
        await sleep(POLL_MS);
      }
    } catch (error) {
      const message = `Redis at ${address} failed: ${explain(error)}. Check the server, then run the sweep again to resume it.`;
      failure = new HeadraceError("invalid", message);
      for (const { reject } of pending.values()) reject(failure);
    }
  }
  const watching = watch();

  return {
    get window() {
      return AHEAD + 2 * started;
    },
    run(id, job, { signal, accept }) {
      let stop = (): void => {};
      return new Promise<Outcome>((resolve, reject) => {
        signal.throwIfAborted();
        if (failure) throw failure;
        stop = () => reject(signal.reason);
        signal.addEventListener("abort", stop);
        pending.set(id, { job, accept, resolve, reject });
      }).finally(() => signal.removeEventListener("abort", stop));
    },
    async close() {
      closed = true;
      const withdraw = async (id: string): Promise<unknown> =>
        (await queue.getJobState(id)) === "waiting" && queue.remove(id);
      await briefly(watching.then(() => Promise.all([...pending.keys()].map(withdraw))).then(() => queue.close()));
      redis.disconnect();
    },
  };
}
