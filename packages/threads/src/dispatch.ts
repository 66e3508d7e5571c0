import type { Worker } from "node:worker_threads";
import { HeadraceError } from "@headrace/core";
import type { Errand, ErrandReply, Reply, Request } from "./messages";

/** The worker is given back once it has answered. One that ends first, or is stopped by `signal`, is not. */
function ask(worker: Worker, errand: Errand, signal?: AbortSignal): Promise<ErrandReply> {
  return new Promise((resolve, reject) => {
    let crash: Error | undefined;
    const crashed = (error: Error): void => {
      crash = error;
    };
    const stop = (): void => void worker.terminate();
    const leave = (): void => {
      worker.off("message", hear).off("error", crashed).off("exit", ended).unref();
      signal?.removeEventListener("abort", stop);
    };
    const hear = (reply: Reply | ErrandReply): void => {
      if ("round" in reply || signal?.aborted) return;
      leave();
      resolve(reply);
    };
    const ended = (code: number): void => {
      leave();
      const why = crash ? `${crash.message ?? crash}` : `exit code ${code}`;
      reject(
        signal?.aborted
          ? signal.reason
          : new Error(`This study ended its worker thread (${why}). Check its plugins, and the memory that it needs.`),
      );
    };
    worker.postMessage({ errand } satisfies Request);
    worker.on("message", hear).on("error", crashed).on("exit", ended).ref();
    signal?.addEventListener("abort", stop);
  });
}

/** Gives each errand a worker to itself, `most` at a time and in the order asked. `pick` finds or starts one. */
export function dispatcher(
  most: number,
  pick: (busy: ReadonlySet<Worker>) => Worker,
): <Result>(errand: Errand, signal?: AbortSignal) => Promise<Result> {
  const busy = new Set<Worker>();
  const waiting: (() => void)[] = [];
  let places = most;
  return async <Result>(errand: Errand, signal?: AbortSignal) => {
    if (places > 0) places--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    let worker: Worker | undefined;
    try {
      signal?.throwIfAborted();
      worker = pick(busy);
      busy.add(worker);
      const reply = await ask(worker, errand, signal);
      if ("result" in reply) return reply.result as Result;
      throw "bug" in reply
        ? new Error(`Headrace failed: ${reply.bug}. This is a bug, which \`headrace solve\` shows in detail.`)
        : new HeadraceError(reply.code, reply.faults);
    } finally {
      if (worker) busy.delete(worker);
      const next = waiting.shift();
      if (next) next();
      else places++;
    }
  };
}
