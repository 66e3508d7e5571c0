import type { Progress } from "@headrace/core";
import type { Job, Outcome, Reply, Request } from "./messages";

/** How long a worker may take to stop before it is terminated. A new one loses the warmed-up code. */
const GRACE_MS = 500;

export interface Runner {
  /** Takes the place of any earlier job, of which nothing more is heard. */
  run(job: Job): void;
  cancel(): void;
  close(): void;
}

interface Listeners {
  onProgress(progress: Progress): void;
  onOutcome(outcome: Outcome): void;
}

/** Runs one job at a time in a worker from `spawn`. */
export function createRunner(spawn: () => Worker, { onProgress, onOutcome }: Listeners): Runner {
  let worker: Worker | undefined;
  let state: "loading" | "idle" | "busy" | "stopping" = "loading";
  let waiting: Job | undefined;
  let deadline: ReturnType<typeof setTimeout> | undefined;
  const send = (request: Request): void => worker?.postMessage(request);

  function discard(): void {
    clearTimeout(deadline);
    if (worker) Object.assign(worker, { onmessage: null, onerror: null }).terminate();
    worker = undefined;
    state = "loading";
  }

  function hear({ data: reply }: MessageEvent<Reply>): void {
    if (reply === "idle") {
      clearTimeout(deadline);
      state = "idle";
      advance();
    } else if (state === "busy") {
      if ("progress" in reply) onProgress(reply.progress);
      else onOutcome(reply);
    }
  }

  function fail(): void {
    const awaited = waiting !== undefined || state === "busy";
    waiting = undefined;
    discard();
    const message = "The solver could not run. Check that the site is still served, and solve again.";
    if (awaited) onOutcome({ faults: [{ message }] });
  }

  function advance(): void {
    if (!waiting) return;
    worker ??= Object.assign(spawn(), { onmessage: hear, onerror: fail });
    if (state !== "idle") return;
    send(waiting);
    waiting = undefined;
    state = "busy";
  }

  function replaceWith(job?: Job): void {
    waiting = job;
    if (state === "busy") {
      state = "stopping";
      send("stop");
      deadline = setTimeout(() => {
        discard();
        advance();
      }, GRACE_MS);
    }
    advance();
  }

  return { run: replaceWith, cancel: () => replaceWith(), close: discard };
}
