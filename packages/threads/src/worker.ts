// The entry of a worker thread. It loads little at first, so that it can help with kernels soon after it starts.
import { parentPort } from "node:worker_threads";
import { assist } from "@headrace/kernels";
import type { Errand, Recipe, Reply, Request, Round } from "./messages";
import type { Work } from "./work";

let recipe: Recipe;
let work: Work | null | undefined;
let busy = Promise.resolve();

async function take({ round, inputs, next, recipe: given }: Round): Promise<void> {
  if (given) [recipe, work] = [given, undefined];
  if (Atomics.load(next, 0) >= inputs.length) return;
  // A job that cannot be set up here is left to the thread that asked.
  if (work === undefined) work = await import("./work").then(({ workFor }) => workFor(recipe)).catch(() => null);
  while (work) {
    const index = Atomics.add(next, 0, 1);
    if (index >= inputs.length) return;
    try {
      parentPort?.postMessage({
        round,
        index,
        done: true,
        output: await work(inputs[index] as never, index),
      } satisfies Reply);
    } catch {
      parentPort?.postMessage({ round, index, done: false } satisfies Reply);
      work = null;
    }
  }
}

async function run(errand: Errand): Promise<void> {
  const { runErrand } = await import("./work");
  parentPort?.postMessage(await runErrand(errand));
}

parentPort?.on("message", (request: Request) => {
  busy = busy.then(() => {
    if ("errand" in request) return run(request.errand);
    return "assignment" in request ? assist(request.assignment) : take(request);
  });
});
