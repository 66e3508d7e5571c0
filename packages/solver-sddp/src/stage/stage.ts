// One step as a linear programme. Its objective is the step's gain plus `future`, which the cuts bound. It relaxes the true
// step, so its value is an upper bound.

import type { Problem } from "@headrace/core";
import { straight } from "../curve";
import { once } from "../once";
import type { Plan } from "../plan";
import { surveyOf } from "../survey";
import { addColumns, type Columns } from "./flows";
import { addLake } from "./lake";
import { addMarket } from "./sales";
import { type Sheet, sheetOf } from "./sheet";

const KEPT_STEERINGS = 6;

/** Numbers are quantities of the form. */
export interface Stage extends Pick<Sheet, "step" | "decides" | "form" | "sides"> {
  columns: Columns;
  /** The volumes at the end of the step: the storages, and then the water under way. */
  states: number[];
  future: number;
  /** Those that a cut weighs: the states, and then the future. */
  cutQuantities: number[];
  /** The base and the slope of each side in turn, in its row's unit. */
  linesAt(inflow: readonly number[]): Float64Array;
}

function addFuture({ problem, step, form }: Sheet): number {
  const { steps, endless, discounts } = problem;
  const { units, worths } = surveyOf(problem);
  const unit = units.reduce((most, each, dam) => Math.max(most, each * worths[dam]), 0);
  if (step === steps - 1 && !endless) return form.add(unit, straight(0, 0));
  // Cuts are in the money of instant 0, of this year or of the next.
  const factor = (step === steps - 1 ? (discounts?.[steps] ?? 1) : 1) / (discounts?.[step] ?? 1);
  return form.add(unit, straight(-Infinity, Infinity, factor));
}

function build(sheet: Sheet): Stage {
  const { problem, step, decides, form, sides } = sheet;
  const columns = addColumns(sheet);
  const lakes = problem.dams.map((_, dam) => addLake(sheet, columns, dam));
  addMarket(sheet);
  const states = [...lakes.map(({ storage }) => storage), ...lakes.flatMap(({ underWay }) => underWay)];
  const future = addFuture(sheet);
  const linesAt = once((inflow: readonly number[]) =>
    Float64Array.from(
      sides.flatMap(({ row, dam, line }) => {
        const { base, slope } = line(inflow[dam]);
        return [base / form.units[row], slope / form.units[row]];
      }),
    ),
  );
  return { step, decides, form, sides, columns, states, future, cutQuantities: [...states, future], linesAt };
}

const built = once((_: Problem) => new Map<string, Stage[]>());

/** Makes each step's stage when it is first asked for. Those of the last few steerings are kept. */
export function stagesOf(problem: Problem, { steering, tolerance }: Plan, decides: boolean): (step: number) => Stage {
  const [known, key] = [built(problem), JSON.stringify([steering, tolerance, decides])];
  const stages = known.get(key) ?? [];
  known.delete(key);
  known.set(key, stages);
  if (known.size > KEPT_STEERINGS) known.delete(known.keys().next().value as string);
  return (step) => {
    stages[step] ??= build(sheetOf(problem, step, { steering, tolerance }, decides));
    return stages[step];
  };
}
