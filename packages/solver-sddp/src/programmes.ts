import type { Problem } from "@headrace/core";
import type { Cuts } from "./cuts";
import { Programme } from "./programme";
import { type Stage, type Steering, stageOf } from "./stage";

/** A programme for each step and regime, made when it is first needed. */
export class Programmes {
  private readonly stages: Stage[] = [];
  private readonly made = new Map<number, Programme>();

  constructor(
    private readonly problem: Problem,
    readonly cuts: Cuts,
    private readonly steering: Steering,
    private readonly tolerance: number,
    private readonly decides = false,
  ) {}

  at(step: number, regime: number): Programme {
    const { problem, stages, made } = this;
    const key = regime * problem.steps + step;
    stages[step] ??= stageOf(problem, step, this.steering, this.tolerance);
    const programme =
      made.get(key) ?? new Programme(problem, stages[step], this.cuts[step + 1]?.[regime], this.decides);
    made.set(key, programme);
    return programme;
  }

  /** Frees them. Any that is asked for again starts from nothing. */
  clear(): void {
    for (const programme of this.made.values()) programme.dispose();
    this.made.clear();
  }
}
