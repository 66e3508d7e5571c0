// One step's programme, kept between solves so that each starts from the basis of the last. Of the many cuts it holds only
// those that have lately been binding: one is added when a solution breaks it, and dropped when it has been idle.

import { HeadraceError, type Problem } from "@headrace/core";
import type { Planes } from "./cuts";
import { Basis } from "./lp/basis";
import { solveAfresh } from "./lp/highs";
import { isLoaded } from "./lp/load";
import type { Stage } from "./stage/stage";
import { surveyOf } from "./survey";

/** A cut is broken from this share of the year's gain. */
const BROKEN = 2e-8;
/** A cut is dropped when it has been idle for so many solves, or to make room. */
const IDLE_SOLVES = 2;
const SPARE_CUTS = 8;
/** What a solve costs apart from its arithmetic, in entries of a tableau. */
const OVERHEAD = 800;

/** In hm3 and the study's money. Each solve overwrites it. */
export interface Solved {
  value: number;
  /** By volume of the state: what one more hm3 before the step would add, and what there is after it. */
  slopes: Float64Array;
  storage: Float64Array;
}

/** A basis to start from. By quantity of a stage: whether it is basic, and its value. */
export type Start = { basic: readonly boolean[]; values: Float64Array };

export class Programme {
  private readonly basis: Basis;
  private readonly solved: Solved;
  private readonly slack: number;
  private readonly money: number;
  /** In the order of their rows: each cut, and the solve in which it last bound. */
  private readonly held: { cut: number; used: number }[] = [];
  private price = Number.NaN;
  private solves = 0;
  private searched = 0;

  /** `cuts` is undefined where the year ends. `lent` is the basis of another programme of the same stage. */
  constructor(
    private readonly problem: Problem,
    readonly stage: Stage,
    private readonly cuts: Planes | undefined,
    private readonly lent?: Start,
  ) {
    const count = stage.states.length;
    this.basis = new Basis(stage.form, 2 * count + SPARE_CUTS);
    this.solved = { value: 0, slopes: new Float64Array(count), storage: new Float64Array(count) };
    this.slack = BROKEN * surveyOf(problem).scale;
    this.money = surveyOf(problem).money;
  }

  /** The time spent so far, counted in a way that is the same on every machine. */
  get work(): number {
    return this.basis.tableau.work + this.searched + OVERHEAD * this.solves;
  }

  private hold(cut: number): void {
    const { basis, held } = this;
    const { future, states: storages, form } = this.stage;
    const { data } = this.cuts as Planes;
    if (held.length === basis.mostCuts) this.dropIdle(-1);
    const [at, count, unit] = [cut * (storages.length + 1), storages.length, form.units[future]];
    const row = { quantities: this.stage.cutQuantities, weights: new Array<number>(count + 1) };
    for (let dam = 0; dam < count; dam++) row.weights[dam] = (-data[at + 1 + dam] * form.units[storages[dam]]) / unit;
    row.weights[count] = 1;
    basis.addCut(row, -data[at] / unit);
    held.push({ cut, used: this.solves });
  }

  private dropIdle(solves: number): void {
    const { basis, held } = this;
    const first = this.stage.form.rows.length;
    for (let index = held.length - 1; index >= 0; index--) {
      if (!basis.isBasic(first + index)) held[index].used = this.solves;
      else if (this.solves - held[index].used > solves && held.length > 1) {
        basis.dropCut(first + index);
        held[index] = held[held.length - 1];
        held.pop();
      }
    }
  }

  get start(): Start {
    const { basis } = this;
    const { rows } = this.stage.form;
    return { basic: rows.map((_, quantity) => basis.isBasic(quantity)), values: basis.values.slice(0, rows.length) };
  }

  /** The first basis is lent, or comes from HiGHS. A stored policy that was not prepared starts from the rows. */
  private open(storage: ArrayLike<number>): void {
    const { basis, lent, cuts } = this;
    const { form, future } = this.stage;
    basis.tableau.reset(basis.rows);
    if (cuts) this.hold(cuts.lowestAt(this.solved.storage.map((_, slot) => storage[slot] ?? 0)));
    if (lent) basis.adopt(lent.basic, lent.values);
    else if (!isLoaded() || !solveAfresh(basis))
      basis.adopt(
        form.rows.map((row, quantity) => row !== undefined || quantity === future),
        basis.values,
      );
  }

  private refuse(): never {
    const { problem, stage, basis } = this;
    const waters = stage.states.slice(0, problem.dams.length).map((row) => Math.abs(basis.shifts[row]));
    const dam = waters.indexOf(Math.max(...waters));
    const message = `HiGHS could not solve the programme of step ${stage.step}, in which "${problem.dams[Math.max(0, dam)].name}" has the most water for its size. Check that dam's inflows, bounds and costs for a wrong unit, or set \`solver.use\` to dadp.`;
    throw new HeadraceError("invalid", [{ path: ["dams", Math.max(0, dam)], message }]);
  }

  /** Holds the cut that the values break the most, and says whether there was one. */
  private tighten(storage: Float64Array): boolean {
    const { cuts, held, basis, stage } = this;
    const { units } = stage.form;
    for (let dam = 0; dam < storage.length; dam++)
      storage[dam] = basis.values[stage.states[dam]] * units[stage.states[dam]];
    if (!cuts) return false;
    const lowest = cuts.lowestAt(storage);
    this.searched += (cuts.count * (storage.length + 1)) >> 2;
    if (cuts.heightOf(lowest, storage) >= basis.values[stage.future] * units[stage.future] - this.slack) return false;
    for (const { cut } of held) if (cut === lowest) return false;
    this.hold(lowest);
    return true;
  }

  /** From the basis at hand. False if that gives no proved optimum. */
  private pivot(storage: Float64Array): boolean {
    const { basis } = this;
    basis.refresh();
    do if (!basis.restore()) return false;
    while (this.tighten(storage));
    return basis.certify();
  }

  private settle(): void {
    const { basis, solved } = this;
    // A second go clears what a long move has left in the values, and a new tableau what many pivots have left in it.
    if (this.pivot(solved.storage) || this.pivot(solved.storage)) return;
    basis.adopt(
      basis.rows.map((_, quantity) => basis.isBasic(quantity)),
      basis.values,
    );
    if (this.pivot(solved.storage)) return;
    do if (!solveAfresh(basis)) this.refuse();
    while (this.tighten(solved.storage));
  }

  /** Of the latest solution, in hm3. */
  volume(quantity: number): number {
    return this.basis.values[quantity] * this.stage.form.units[quantity];
  }

  total(quantities: readonly number[]): number {
    let total = 0;
    for (let index = 0; index < quantities.length; index++) total += this.volume(quantities[index]);
    return total;
  }

  /** Volumes that `storage` leaves out are 0. */
  solve(storage: ArrayLike<number>, inflow: readonly number[], price: number): Solved {
    const { basis, solved, money } = this;
    const { sides, form, decides } = this.stage;
    const lines = decides ? undefined : this.stage.linesAt(inflow);
    for (let side = 0; side < sides.length; side++) basis.shifts[sides[side].row] = 0;
    for (let side = 0; side < sides.length; side++) {
      const { row, dam, slot } = sides[side];
      basis.shifts[row] += lines
        ? lines[2 * side] + lines[2 * side + 1] * storage[slot]
        : sides[side].exact(storage[slot] ?? 0, inflow[dam]) / form.units[row];
    }
    if (this.solves++ === 0) {
      basis.objective = form.objectiveAt(price);
      this.open(storage);
    } else if (price !== this.price) basis.reprice(form.objectiveAt(price));
    this.price = price;
    this.settle();
    solved.value = basis.gain * money;
    if (lines) {
      solved.slopes.fill(0);
      for (let side = 0; side < sides.length; side++)
        solved.slopes[sides[side].slot] += basis.duals[sides[side].row] * lines[2 * side + 1] * money;
    }
    this.dropIdle(IDLE_SOLVES);
    return solved;
  }

  /** Solves the last question again with some lakes' overflow held down to so many hm3. If that fails, there is no solution to read. */
  withSpills(limits: ReadonlyMap<number, number>): boolean {
    const { basis, solved } = this;
    const { columns, form } = this.stage;
    const spillOf = (dam: number): number => columns.spills[dam][0];
    for (const [dam, limit] of limits) basis.cap(spillOf(dam), limit / form.units[spillOf(dam)]);
    const found = this.pivot(solved.storage) || this.pivot(solved.storage);
    for (const dam of limits.keys()) basis.cap(spillOf(dam), Infinity);
    return found;
  }
}
