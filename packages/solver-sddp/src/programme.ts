// One step's programme in HiGHS, kept between solves so that each starts from the basis of the last. Of the many cuts it
// holds only those that have lately been binding: one is added when a solution breaks it, and dropped when it has been idle.

import { capacityOf, floorOf, HeadraceError, type Problem } from "@headrace/core";
import type { Highs } from "highs";
import type { Planes } from "./cuts";
import { highs } from "./highs";
import type { Stage } from "./stage";
import { ownWater, type Supply, supplyOf } from "./supply";
import { surveyOf } from "./survey";

type Model = ReturnType<Highs["createModel"]>;

/** HiGHS's status of an optimum. */
const OPTIMAL = 7;
/** A cut is broken from this share of the year's gain. */
const BROKEN = 2e-8;
/** Idle cuts are dropped when there are this many more than dams, and those idle for so many solves. */
const SPARE_CUTS = 12;
const IDLE_SOLVES = 12;
const KEPT_PRICES = 64;
/** Where water is worth nothing, a policy keeps it: each unit spilt costs this much of the programme's money. */
const SPILL_TIE = 1e-5;

/** Tried in turn, from scratch, on a programme that has failed. */
const RETRIES: Record<string, string | number>[] = [{}, { simplex_strategy: 4 }, { presolve: "on", solver: "ipm" }];
const USUAL = {
  output_flag: false,
  presolve: "off",
  solver: "simplex",
  simplex_strategy: 1,
  simplex_scale_strategy: 0,
};

/** In hm3 and the study's money. Each solve overwrites it. */
export interface Solved {
  value: number;
  /** By dam: what one more hm3 would add as inflow, and as storage before the step, and the plan. */
  slopes: Float64Array;
  stored: Float64Array;
  storage: Float64Array;
  release: Float64Array;
  spill: Float64Array;
}

/** A model lives in WebAssembly memory, which the garbage collector does not see. */
const abandoned = new FinalizationRegistry<Model>((model) => model.dispose());

export class Programme {
  private readonly model: Model;
  private readonly solved: Solved;
  private readonly sides: Float64Array;
  /** By dam, the slope of its supply. */
  private readonly kept: Float64Array;
  private readonly priced = new Map<number, ReturnType<Stage["costsAt"]>>();
  /** By dam and inflow. */
  private readonly supplies: Map<number, Supply>[];
  private price = Number.NaN;
  private offset = 0;
  private solves = 0;
  /** For each row of a cut: which it is, and the solve in which it last bound. */
  private held: { cut: number; used: number }[] = [];

  /** `cuts` is undefined in the last step. One that `decides` is for a policy: it has the true water, and its value is no bound. */
  constructor(
    private readonly problem: Problem,
    private readonly stage: Stage,
    private readonly cuts: Planes | undefined,
    private readonly decides = false,
  ) {
    const { lower, upper, rows } = stage;
    const starts = [0];
    for (const { entries } of rows) starts.push(starts[starts.length - 1] + entries.length);
    const size = { numRows: rows.length, numCols: lower.length };
    const [indices, values] = [0, 1].map((part) => rows.flatMap(({ entries }) => entries.map((entry) => entry[part])));
    this.model = highs().createModel();
    for (const [option, value] of Object.entries(USUAL)) this.model.options.set(option, value);
    this.model.passModel({
      ...size,
      sense: highs().constants.objectiveSense.maximize,
      colCost: new Float64Array(lower.length),
      colLower: lower,
      colUpper: upper,
      rowLower: rows.map((row) => row.lower),
      rowUpper: rows.map((row) => row.upper),
      matrix: { format: "csr", ...size, starts, indices, values },
    });
    abandoned.register(this, this.model, this);
    const [slopes, stored, storage, release, spill, sides, kept] = Array.from(
      { length: 7 },
      () => new Float64Array(problem.dams.length),
    );
    this.solved = { value: 0, slopes, stored, storage, release, spill };
    this.sides = sides;
    this.kept = kept.fill(1);
    this.supplies = problem.dams.map(() => new Map());
  }

  dispose(): void {
    abandoned.unregister(this);
    this.model.dispose();
  }

  private setPrice(price: number): void {
    const { stage, priced } = this;
    const objective = priced.get(price) ?? stage.costsAt(price);
    if (this.decides && !priced.has(price))
      for (const column of stage.spills.flat()) objective.costs[column] -= SPILL_TIE;
    if (priced.size < KEPT_PRICES) priced.set(price, objective);
    this.model.changeColsCost({ kind: "range", from: 0, to: objective.costs.length - 1 }, objective.costs);
    [this.price, this.offset] = [price, objective.offset];
  }

  private hold(cut: number): void {
    const { units, money } = surveyOf(this.problem);
    const { data } = this.cuts as Planes;
    const at = cut * (units.length + 1);
    if (this.held.length === 0) this.model.changeColBounds(this.stage.future, -Infinity, Infinity);
    const [indices, values] = [[this.stage.future], [1]];
    let limit = data[at] / money;
    for (let dam = 0; dam < units.length; dam++) {
      const value = (-data[at + 1 + dam] * units[dam]) / money;
      // HiGHS drops an entry this small, so the most that it could add goes into the limit.
      if (Math.abs(value) < 1e-8) limit += Math.abs(value) * this.stage.upper[dam];
      else values[indices.push(dam) - 1] = value;
    }
    this.model.addRow(-Infinity, limit, { indices, values });
    this.held.push({ cut, used: this.solves });
  }

  private dropIdle(): void {
    const { held, solves } = this;
    const idle = held.flatMap(({ used }, index) => (solves - used > IDLE_SOLVES ? [index] : []));
    if (idle.length < SPARE_CUTS / 2 || idle.length === held.length) return;
    this.model.deleteRows({ kind: "set", indices: idle.map((index) => this.stage.rows.length + index) });
    this.held = held.filter((_, index) => !idle.includes(index));
  }

  private run(): boolean {
    try {
      return this.model.run().modelStatus === OPTIMAL;
    } catch {
      return false;
    }
  }

  private retry(): void {
    const { model, problem, stage, sides } = this;
    for (const options of RETRIES) {
      model.clearSolver();
      for (const [option, value] of Object.entries(options)) model.options.set(option, value);
      const solved = this.run();
      for (const [option, value] of Object.entries(USUAL)) model.options.set(option, value);
      if (solved) return;
    }
    const dam = sides.reduce((worst, side, index) => (Math.abs(side) > Math.abs(sides[worst]) ? index : worst), 0);
    const message = `HiGHS could not solve the programme of step ${stage.step}, in which "${problem.dams[dam].name}" has the most water for its size. Check that dam's inflows, bounds and costs for a wrong unit, or set \`solver.use\` to dadp.`;
    throw new HeadraceError("invalid", [{ path: ["dams", dam], message }]);
  }

  /** Solves, and again with each cut that the solution breaks. False if it has no solution and `needed` is not set. */
  private settle(needed: boolean): boolean {
    const { model, stage, solved, cuts } = this;
    const { units, money, scale } = surveyOf(this.problem);
    for (;;) {
      if (!this.run()) {
        if (!needed) return false;
        this.retry();
      }
      const { colValue, colDual, rowDual } = model.getSolution();
      const storage = units.map((unit, dam) => colValue[dam] * unit);
      const lowest = cuts?.lowestAt(storage) ?? -1;
      const broken =
        cuts && lowest >= 0 && cuts.heightOf(lowest, storage) < colValue[stage.future] * money - BROKEN * scale;
      if (broken && !this.held.some(({ cut }) => cut === lowest)) {
        this.hold(lowest);
        continue;
      }
      for (let index = 0; index < this.held.length; index++)
        if (rowDual[stage.rows.length + index] !== 0) this.held[index].used = this.solves;
      solved.value = model.getObjectiveValue() * money + this.offset;
      for (let dam = 0; dam < units.length; dam++) {
        solved.slopes[dam] = (rowDual[dam] * money) / units[dam];
        const before = stage.befores[dam];
        solved.stored[dam] =
          solved.slopes[dam] * this.kept[dam] + (before ? (colDual[before] * money) / units[dam] : 0);
        solved.storage[dam] = storage[dam];
        solved.release[dam] = solved.spill[dam] = 0;
        for (const column of stage.releases[dam]) solved.release[dam] += colValue[column] * units[dam];
        for (const column of stage.spills[dam]) solved.spill[dam] += colValue[column] * units[dam];
      }
      return true;
    }
  }

  private supply(dam: number, storage: number, inflow: number): number {
    const { problem, stage } = this;
    const column = stage.leaks[dam];
    if (this.decides) return ownWater(problem.dams[dam], stage.step, storage, inflow);
    if (column === undefined) return storage + inflow;
    const known = this.supplies[dam];
    const supply = known.get(inflow) ?? supplyOf(problem.dams[dam], stage.step, inflow);
    known.set(inflow, supply);
    this.model.changeColBounds(column, 0, supply.leak / surveyOf(problem).units[dam]);
    this.kept[dam] = supply.slope;
    return supply.base + supply.slope * storage;
  }

  solve(storage: ArrayLike<number>, inflow: readonly number[], price: number): Solved {
    const { model, sides, cuts } = this;
    const { units } = surveyOf(this.problem);
    this.solves++;
    if (price !== this.price) this.setPrice(price);
    if (this.held.length > units.length + SPARE_CUTS) this.dropIdle();
    if (this.held.length === 0 && cuts?.count) this.hold(cuts.lowestAt(storage));
    for (let dam = 0; dam < units.length; dam++) sides[dam] = this.supply(dam, storage[dam], inflow[dam]) / units[dam];
    for (const [dam, column] of this.stage.befores.entries()) {
      if (column === undefined) continue;
      const before = Math.max(
        floorOf(this.problem.dams[dam]),
        Math.min(capacityOf(this.problem.dams[dam]), storage[dam]),
      );
      model.changeColBounds(column, before / units[dam], before / units[dam]);
    }
    model.changeRowsBounds({ kind: "range", from: 0, to: sides.length - 1 }, sides, sides);
    this.settle(true);
    return this.solved;
  }

  /** Solves the last question again with some dams' spill held down to so many hm3, if that can be done. */
  withSpills(limits: ReadonlyMap<number, number>): Solved {
    const { model, stage } = this;
    const { units } = surveyOf(this.problem);
    for (const [dam, limit] of limits) {
      let left = limit / units[dam];
      for (const column of stage.spills[dam]) {
        model.changeColBounds(column, 0, Math.min(left, stage.upper[column]));
        left = Math.max(0, left - stage.upper[column]);
      }
    }
    this.settle(false);
    for (const column of [...limits.keys()].flatMap((dam) => stage.spills[dam]))
      model.changeColBounds(column, 0, stage.upper[column]);
    return this.solved;
  }
}
