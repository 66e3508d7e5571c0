import type { Problem } from "@headrace/core";
import { cutsAfter, type Plan } from "./plan";
import { Programme, type Start } from "./programme";
import { type Stage, stagesOf } from "./stage/stage";

/** A programme for each step and regime, made when it is first needed. */
export class Programmes {
  private readonly stageAt: (step: number) => Stage;
  private made: Programme[][] = [];
  private latest: Programme[] = [];

  /** One that `decides` is for a policy: it has the true water, and its value is no bound. `lent` is by step. */
  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
    decides = false,
    private readonly lent: readonly Start[] = [],
  ) {
    this.stageAt = stagesOf(problem, plan, decides);
  }

  get work(): number {
    return this.made.flat().reduce((sum, { work }) => sum + work, 0);
  }

  /** By step. */
  get starts(): Start[] {
    return Object.assign(
      [...this.lent],
      this.latest.map(({ start }) => start),
    );
  }

  at(step: number, regime: number): Programme {
    const { problem, plan, made, latest } = this;
    made[step] ??= [];
    if (!made[step][regime]) {
      latest[step] = new Programme(
        problem,
        this.stageAt(step),
        cutsAfter(problem, plan, step)?.[regime],
        latest[step]?.start ?? this.lent[step],
      );
      made[step][regime] = latest[step];
    }
    return made[step][regime];
  }

  /** Any that is asked for again starts from nothing. */
  clear(): void {
    [this.made, this.latest] = [[], []];
  }
}
