import { blocksOf, type Problem } from "@headrace/core";
import { curveOf, type Range, type Term } from "../curve";
import { type Curve, Form, type Sum } from "../lp/form";
import type { Plan, Steering } from "../plan";
import { surveyOf } from "../survey";
import type { Shift } from "./sides";

/** What is kept back against the rules costs this many times the most that it could earn. */
const DETERRENT = 1.05;
/** Where water is worth nothing, a policy keeps it: each unit that it moves costs this much of the programme's money. */
const TIE = 1e-5;

/** A step's programme while it is being written. Gains are in the money of that step. */
export interface Sheet {
  problem: Problem;
  step: number;
  steering: Steering;
  /** It is for a policy: it has the true water, and its value is no bound. */
  decides: boolean;
  /** False before the first step of a plan from today, where nothing is earned. */
  live: boolean;
  /** By block. */
  shares: readonly number[];
  form: Form;
  sides: (Required<Shift> & { row: number })[];
  /** By block, for a market: the MWh of each quantity that makes or uses any, with the least and the most that it can. */
  delivered: { quantity: number; rate: number; ends: readonly number[] }[][];
  /** How far the pieces of one curve may be over it. */
  tolerance: number;
  /** Straight pieces on or above the sum of some terms. */
  curve(terms: readonly Term[], range: Range): Curve;
  /** A volume of about the size of this dam's: a column, or with `sum` a row. */
  add(dam: number, curve: Curve, sum?: Sum, ...shifts: (Shift | undefined)[]): number;
  /** For each hm3 at a dam: a cost that nothing there can outweigh, and one that only breaks ties. */
  deterrent(dam: number): number;
  tie(dam: number): number;
}

export function sheetOf(problem: Problem, step: number, plan: Omit<Plan, "cuts">, decides: boolean): Sheet {
  const { units, worths, dearest, money } = surveyOf(problem);
  const discount = problem.discounts?.[step] ?? 1;
  const [form, tolerance] = [new Form(money / discount), plan.tolerance / discount];
  const sides: Sheet["sides"] = [];
  const live = step >= (problem.firstStep ?? 0);
  const shares = blocksOf(problem, step, 0).map(({ share }) => share);
  return {
    problem,
    step,
    steering: plan.steering,
    decides,
    live,
    shares,
    form,
    sides,
    delivered: shares.map(() => []),
    tolerance,
    curve: (terms, range) => curveOf(live ? terms : [], range, dearest[step], tolerance),
    add(dam, curve, sum, ...shifts) {
      const row = form.add(units[dam], curve, sum);
      for (const shift of shifts)
        if (shift)
          sides.push({ row, dam: shift.dam, slot: shift.slot ?? shift.dam, line: shift.line, exact: shift.exact });
      return row;
    },
    deterrent: (dam) => DETERRENT * worths[dam],
    tie: (dam) => (decides ? (TIE * form.money) / units[dam] : 0),
  };
}

export const total = (quantities: readonly number[]): Sum => quantities.map((quantity) => [quantity, 1]);

export const times = (factor: number, sum: Sum): Sum => sum.map(([quantity, weight]) => [quantity, factor * weight]);
