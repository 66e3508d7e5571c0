// The sums that a rule's linear limits are on, each with its name.
import type { Constraint, Problem, Weighing } from "@headrace/core";
import type { Band } from "../data";

/** A rule whose weights change from step to step has no few sums to draw. */
const MOST_SUMS = 4;

export interface Sum extends Omit<Band, "values"> {
  of: Weighing;
}

const WORDS: Record<string, string> = { before: "storage before", remembered: "the remembered number" };

const termsOf = (weighing: Weighing): [string, number][] =>
  Object.entries(weighing).filter(([, weight]) => weight !== 0);

const keyOf = (weighing: Weighing): string => `${termsOf(weighing).sort()}`;

const formula = (weighing: Weighing): string =>
  termsOf(weighing)
    .map(([field, weight], index) => {
      const sign = weight < 0 ? "− " : index > 0 ? "+ " : "";
      const factor = Math.abs(weight) === 1 ? "" : `${Number(Math.abs(weight).toPrecision(4))} × `;
      return sign + factor + (WORDS[field] ?? field);
    })
    .join(" ");

/** `kept` is what the rule remembers from the step before. */
function labelOf(of: Weighing, kept?: Weighing): string {
  const { remembered, ...own } = of;
  if (keyOf(of) === keyOf({ storage: 1, before: -1 })) return "Change in storage";
  if (kept && remembered === 1 && keyOf(kept) === keyOf(of)) return `Running total of ${formula(own)}`;
  if (kept && remembered === -1 && keyOf(kept) === keyOf(own)) return `Change in ${formula(own)}`;
  const text = formula(of);
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sumsOf({ steps }: Problem, { linear, instants }: Constraint): Sum[] {
  const sums = new Map<string, Sum>();
  for (const instant of instants.filter((each) => each > 0)) {
    for (const { of, min, max } of linear?.limits(instant) ?? []) {
      const kept = of.remembered ? linear?.remember?.(Math.max(1, instant - 1)) : undefined;
      const fields = [...termsOf(of), ...termsOf(kept ?? {})].filter(([field]) => field !== "remembered");
      const energies = fields.filter(([field]) => field === "energy").length;
      const sum: Sum = sums.get(keyOf(of)) ?? {
        of,
        label: labelOf(of, kept),
        unit: energies === 0 ? "hm³" : energies === fields.length ? "MWh" : "units",
        stored: termsOf(of).every(([field]) => field === "storage"),
        min: Array(steps).fill(null),
        max: Array(steps).fill(null),
      };
      sums.set(keyOf(of), sum);
      if (min !== undefined) sum.min[instant - 1] = Math.max(min, sum.min[instant - 1] ?? min);
      if (max !== undefined) sum.max[instant - 1] = Math.min(max, sum.max[instant - 1] ?? max);
    }
  }
  return sums.size > MOST_SUMS ? [] : [...sums.values()];
}
