import type { Fault, Progress } from "@headrace/core";
import { onBeforeUnmount, type Ref, ref, shallowRef } from "vue";
import type { Job, Outcome, Solved } from "./messages";
import { createRunner } from "./runner";

export interface Solver {
  state: Ref<"solving" | "solved" | "refused" | "cancelled">;
  progress: Ref<Progress | undefined>;
  /** The last result, which is of an earlier study unless the state is `solved`. */
  solved: Ref<Solved | undefined>;
  faults: Ref<readonly Fault[]>;
  /** Drops the solve under way at once, and starts another after `delay` ms without a newer call. */
  solve(delay?: number): void;
  cancel(): void;
}

const spawn = (): Worker => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

export function useSolver(jobNow: () => Promise<Job>, onFaults: (faults: readonly Fault[]) => void): Solver {
  const state: Solver["state"] = ref("solving");
  const progress = shallowRef<Progress>();
  const solved = shallowRef<Solved>();
  const faults = shallowRef<readonly Fault[]>([]);
  let timer: ReturnType<typeof setTimeout> | undefined;

  function onOutcome(outcome: Outcome): void {
    if ("solved" in outcome) solved.value = outcome.solved;
    state.value = "solved" in outcome ? "solved" : "refused";
    faults.value = "faults" in outcome ? outcome.faults : [];
    onFaults(faults.value);
  }

  const runner = createRunner(spawn, {
    onOutcome,
    onProgress(latest) {
      progress.value = latest;
    },
  });

  function cancel(): void {
    clearTimeout(timer);
    timer = undefined;
    runner.cancel();
    progress.value = undefined;
    state.value = "cancelled";
  }

  function solve(delay = 0): void {
    cancel();
    state.value = "solving";
    const mine = setTimeout(async () => {
      const job = await jobNow().catch(() => undefined);
      if (timer !== mine) return;
      if (job) runner.run(job);
      else
        onOutcome({
          faults: [{ message: "The example's records did not load. Check that the site is still served." }],
        });
    }, delay);
    timer = mine;
  }

  onBeforeUnmount(() => {
    cancel();
    runner.close();
  });
  return { state, progress, solved, faults, solve, cancel };
}
