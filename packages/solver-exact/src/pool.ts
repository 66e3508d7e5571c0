import {
  type Checkpoint,
  createReferee,
  type Engine,
  type Iteration,
  isRatio,
  type PolicyData,
  type Problem,
  type Sweep,
  type Weights,
} from "@headrace/core";

/** A probability this close to its requirement meets it: sums of weights are not exact. */
export const NOISE = 1e-10;

/** A policy, known by the weights that make it and by what it achieves. */
export interface Column extends Sweep {
  weights: Weights;
}

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, index) => sum + value * b[index], 0);

/** The criterion's value. */
export const scoreOf = ({ objective, base }: Pick<Sweep, "objective" | "base">): number =>
  base > 0 ? objective / base : -Infinity;

export const meets = ({ probabilities, base }: Sweep, targets: readonly number[]): boolean =>
  base > 0 && targets.every((target, index) => probabilities[index] >= target - NOISE);

/** The least mean weight of the years, for a policy that meets the targets. At worst no two constraints miss together. */
export function leastBase(problem: Problem, targets: readonly number[]): number {
  if (!isRatio(problem.criterion)) return 1;
  const lightest = createReferee(problem).weight(targets.map(() => false));
  const allHeld = Math.max(
    0,
    targets.reduce((sum, target) => sum - (1 - target), 1),
  );
  return allHeld + lightest * (1 - allHeld);
}

/** Every sweep made so far. Each gives a policy and a bound, and both serve any required probabilities. */
export class Pool {
  readonly columns: Column[] = [];
  readonly history: Iteration[] = [];
  /** Under `probability: most`, what can be reached, once that is known. */
  required: readonly number[];
  sweeps = 0;
  /** The column whose tables the engine holds, and one whose tables were copied as it looked like the answer. */
  private latest?: Column;
  private kept?: { column: Column; tables: PolicyData };

  constructor(
    readonly problem: Problem,
    readonly engine: Engine,
    private readonly checkpoint: Checkpoint,
  ) {
    this.required = problem.constraints.map(({ probability }) => probability);
  }

  private async run(weights: Weights): Promise<Sweep> {
    const task = `sweep ${this.sweeps + 1}`;
    const sweep = await this.engine.sweep(weights, (fraction) => this.checkpoint(task, fraction));
    this.sweeps += sweep.years ?? 1;
    return sweep;
  }

  async sweep(weights: Weights): Promise<Column> {
    const { latest } = this;
    if (latest && latest === this.best(this.required)) this.kept = { column: latest, tables: this.engine.tables() };
    const column = { ...(await this.run(weights)), weights };
    this.columns.push(column);
    this.latest = column;
    const { bound } = this.bound(this.required);
    this.history.push({
      multipliers: weights.multipliers,
      ...(weights.gain > 0 && Number.isFinite(bound) && { bound }),
      ...(column.base > 0 && { objective: scoreOf(column) }),
      probabilities: column.probabilities,
    });
    return column;
  }

  /** A sweep that is kept out of the pool, since its multipliers are too large to give a precise bound. */
  async aside(weights: Weights): Promise<Column> {
    this.latest = { ...(await this.run(weights)), weights };
    return this.latest;
  }

  async tables(column: Column): Promise<PolicyData> {
    if (this.kept?.column === column) return this.kept.tables;
    if (this.latest !== column) await this.run(column.weights);
    this.latest = column;
    return this.engine.tables();
  }

  /** The best single policy that meets the targets. */
  best(targets: readonly number[]): Column | undefined {
    let best: Column | undefined;
    for (const column of this.columns) {
      if (meets(column, targets) && (!best || scoreOf(column) > scoreOf(best))) best = column;
    }
    return best;
  }

  /**
   * The least bound by weak duality. A sweep shows that objective - toll * base <= value - multipliers . targets for
   * every policy that meets the targets.
   */
  bound(targets: readonly number[]): { bound: number; multipliers: readonly number[] } {
    const least = leastBase(this.problem, targets);
    let best = { bound: Infinity, multipliers: targets.map(() => 0) as readonly number[] };
    for (const { weights, value } of this.columns) {
      if (weights.gain === 0) continue;
      const excess = value - dot(weights.multipliers, targets);
      const bound = weights.toll + (excess <= 0 ? excess : excess / least);
      if (bound < best.bound) best = { bound, multipliers: weights.multipliers };
    }
    return best;
  }
}
