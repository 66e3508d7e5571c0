import type { Problem } from "@headrace/core";
import type { Range, Term } from "./curve";
import type { Curve, Form, Sum } from "./lp/form";
import type { Steering } from "./plan";
import type { Shift } from "./sides";

/** A step's programme while it is being written. Gains are in the money of that step. */
export interface Sheet {
  problem: Problem;
  step: number;
  steering: Steering;
  /** False before the first step of a plan from today, where nothing is earned. */
  live: boolean;
  form: Form;
  sides: (Shift & { row: number })[];
  /** Straight pieces on or above the sum of some terms. */
  curve(terms: readonly Term[], range: Range): Curve;
  /** A volume of about the size of this dam's: a column, or with `sum` a row. */
  add(dam: number, curve: Curve, sum?: Sum, shift?: Shift): number;
}
