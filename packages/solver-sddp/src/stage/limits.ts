// The rows of the rules. Each rule has a column for its miss in the step, which is paid for at its cost or its charge.
import { straight } from "../curve";
import type { Sum } from "../lp/form";
import { damsOf, type Field, type Rule, rulesOf, type Tally, unitsPerHm3, worthOf } from "../rules";
import { surveyOf } from "../survey";
import { MARGIN } from "../terms";
import { type Sheet, times } from "./sheet";
import { partOf, type Shift, slotShift } from "./sides";

/** A decision pays this many times what a miss of a hard rule could earn, and a strict plan this many. */
const HARD = { deciding: 1e3, planning: 1.05 };

/** A field of one dam's step, as quantities of the programme and what shifts them. */
export type Fields = (field: Field) => { sum: Sum; shift?: Shift };

function rateOf({ problem, steering, decides }: Sheet, { index, constraint }: Rule): number {
  const { hard, cost = 0, linear } = constraint;
  // Which misses are tolerated is no linear matter. So the bound takes them all as free, and a policy may take none as free.
  if (linear?.tolerated && !decides && !steering.strict) return steering.charges[index];
  if (hard) return worthOf(problem, index) * (decides ? HARD.deciding : steering.strict ? HARD.planning : 0);
  return cost + steering.charges[index];
}

/** Gives the quantities of the registers at the end of the step. `fields` is by dam. */
export function addRules(sheet: Sheet, fields: readonly Fields[]): number[] {
  const { problem, step, form, shifted, live } = sheet;
  return rulesOf(problem).flatMap((rule) => {
    const dams = damsOf(rule.constraint);
    const unit = Math.max(...dams.map((dam) => surveyOf(problem).units[dam])) * unitsPerHm3(problem, rule.index);
    function add(tally: Tally, from: number, to: number, more: Sum = []): number {
      const parts = tally.fields.flatMap(([field, weight]) => dams.map((dam) => ({ weight, ...fields[dam](field) })));
      const shifts = [
        ...parts.flatMap(({ shift, weight }) => (shift ? [partOf(shift, weight)] : [])),
        ...tally.entries.map(([entry, weight]) => partOf(slotShift(dams[0], entry), weight)),
      ];
      return shifted(
        form.add(unit, straight(from, to), [...parts.flatMap(({ sum, weight }) => times(weight, sum)), ...more]),
        shifts,
      );
    }
    const [{ checks, sets }, rate] = [rule.steps[step], rateOf(sheet, rule)];
    if (live && rate > 0 && checks.length > 0) {
      const margin = rule.constraint.cost && !sheet.decides ? 0 : MARGIN * unit;
      // The margin costs less than a true miss, so two rules that only just fit together are both met.
      const miss = form.add(unit, {
        nodes: [0, margin, Infinity],
        at: () => ({ offset: 0, slopes: [-rate / 2, -rate] }),
      });
      if (rule.constraint.hard && sheet.decides) sheet.forced.push([miss, rate * (problem.discounts?.[step] ?? 1)]);
      for (const { min, max, ...tally } of checks) {
        if (min !== undefined) add(tally, min + margin, Infinity, [[miss, 1]]);
        if (max !== undefined) add(tally, -Infinity, max - margin, [[miss, -1]]);
      }
    }
    return sets.map((tally) => add(tally, -Infinity, Infinity));
  });
}
