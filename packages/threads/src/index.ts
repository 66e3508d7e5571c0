// Every thread, the caller's too, claims a round's inputs one at a time from a counter in shared memory. So a worker
// that is still starting holds nothing up, and whatever a worker fails to do is done by the caller.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type Crew, HeadraceError, type Job } from "@headrace/core";
import { dispatcher } from "./dispatch";
import type { LoadErrand, Loaded, Recipe, Reply, Request, Solved, SolveErrand } from "./messages";
import { recipeOf } from "./recipe";

export type { PluginMark } from "./messages";

/** Workers start once the work that could be shared, done and foreseen, passes this. A worker is up to speed after about half. */
const WORTH_MS = 1000;

export interface CrewOptions {
  /** The caller's included; by default, one for each core up to 8. */
  threads?: number;
  /** Start the workers at the first chance, however small the work. */
  eager?: boolean;
}

export interface ThreadCrew extends Crew {
  readonly threads: number;
  /**
   * These two give a whole study to a worker, never to the caller, and up to `threads` run at once. A study that ends its
   * worker is an error of that call alone. `signal` stops the worker at once.
   */
  load(errand: LoadErrand, signal?: AbortSignal): Promise<Loaded>;
  solve(errand: SolveErrand, signal?: AbortSignal): Promise<Solved>;
  /** Workers that have been started, and the inputs that they have done. */
  readonly started: number;
  readonly shared: number;
  /** Stops the workers. Idle ones do not keep a process alive. */
  close(): Promise<void>;
}

export function createCrew({
  threads = Math.min(8, availableParallelism()),
  eager = false,
}: CrewOptions = {}): ThreadCrew {
  if (!Number.isInteger(threads) || threads < 1 || threads > 256) {
    throw new HeadraceError("invalid", `The number of threads is ${threads}. Give a whole number from 1 to 256.`);
  }
  const workers: Worker[] = [];
  const gone = new Set<Worker>();
  const rounds = new Map<number, (reply?: Reply) => void>();
  const recipes = new WeakMap<Job, Recipe | undefined>();
  let [lastRound, spent, shared, broken, closed] = [0, 0, 0, false, false];
  let lastRecipe: Recipe | undefined;

  function hire(): Worker {
    // A worker inherits the process's flags, of which `--input-type` and its like would stop it from loading.
    const worker = new Worker(new URL("./worker.js", import.meta.url), { execArgv: [] });
    const lost = (): void => {
      broken = true;
      for (const hear of rounds.values()) hear();
    };
    worker
      .on("message", (reply: Reply) => rounds.get(reply.round)?.(reply))
      .on("error", lost)
      .on("exit", () => {
        gone.add(worker);
        lost();
      })
      .unref();
    workers.push(worker);
    return worker;
  }

  function send(request: Request): void {
    while (workers.length < threads - 1) hire();
    for (const worker of workers.slice(0, threads - 1)) worker.postMessage(request);
  }

  const dispatch = dispatcher(threads, (busy) => {
    if (closed) throw new Error("The crew is closed.");
    return workers.find((worker) => !busy.has(worker) && !gone.has(worker)) ?? hire();
  });

  async function share<Input, Output>(
    job: Job,
    inputs: readonly Input[],
    here: (input: Input, index: number) => Output | Promise<Output>,
  ): Promise<Output[]> {
    const outputs = new Map<number, Output>();
    const failed = new Set<number>();
    const next = new Int32Array(new SharedArrayBuffer(4));
    const round = ++lastRound;
    let wake = (): void => {};

    function offer(left: number, each: number): void {
      if (rounds.has(round) || threads === 1 || broken || left < 2) return;
      if (!eager && workers.length === 0 && spent + left * each < WORTH_MS) return;
      if (!recipes.has(job)) recipes.set(job, recipeOf(job));
      const recipe = recipes.get(job);
      if (!recipe) return;
      rounds.set(round, (reply) => {
        if (reply?.done) {
          outputs.set(reply.index, reply.output as Output);
          shared++;
        } else if (reply) failed.add(reply.index);
        wake();
      });
      send({ round, inputs, next, recipe: recipe === lastRecipe ? undefined : recipe });
      lastRecipe = recipe;
    }

    // The first input may be long, and is slower than the others while its code is being compiled.
    const timer = setTimeout(() => offer(inputs.length - Atomics.load(next, 0) + 1, WORTH_MS), WORTH_MS / 2);
    try {
      offer(inputs.length, 0);
      for (let index = Atomics.add(next, 0, 1); index < inputs.length; index = Atomics.add(next, 0, 1)) {
        const started = performance.now();
        outputs.set(index, await here(inputs[index], index));
        const took = performance.now() - started;
        spent += took;
        offer(inputs.length - index - 1, index === 0 ? took / 4 : took);
      }
      for (const worker of workers) worker.ref();
      while (outputs.size + failed.size < inputs.length && !broken) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
      Atomics.store(next, 0, inputs.length);
      rounds.delete(round);
      if (rounds.size === 0) for (const worker of workers) worker.unref();
    }
    for (const [index, input] of inputs.entries())
      if (!outputs.has(index)) outputs.set(index, await here(input, index));
    return inputs.map((_, index) => outputs.get(index) as Output);
  }

  return {
    share,
    threads,
    load: (load, signal) => dispatch({ load }, signal),
    solve: (solve, signal) => dispatch({ solve }, signal),
    helpers: threads > 1 ? { count: threads - 1, invite: (assignment) => send({ assignment }) } : undefined,
    get started() {
      return workers.length;
    },
    get shared() {
      return shared;
    },
    async close() {
      [broken, closed] = [true, true];
      await Promise.all(workers.map((worker) => worker.terminate()));
    },
  };
}
