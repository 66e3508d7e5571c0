// The words for a solver's bound. Whatever shows one takes them from here, so that none claims more than was proved.
import type { BoundFor, Demand } from "@headrace/core";

/** A summary or a sweep's row. One made by an older program has no `boundFor`. */
interface Bounded {
  boundFor?: BoundFor;
  boundBeaten?: boolean;
  interpolated?: boolean;
  constraints?: readonly Pick<Demand, "required" | "unitCost">[];
}

/** The policies that a bound holds for. */
interface Scope {
  /** To follow "no". */
  rivals: string;
  /** Such as "the best on the grid". */
  best: string;
}

interface BoundWords {
  boundFor: BoundFor;
  /** To follow "the". */
  name: string;
  /** For a table's cell, under "Bound for". */
  tag: string;
  /** To stand beside the figure. */
  meaning: string;
  /** Absent where no gap may be claimed. */
  scope?: Scope;
}

export function describeBound({ boundFor = "grid", boundBeaten, interpolated, constraints = [] }: Bounded): BoundWords {
  const meeting = constraints.some(({ required, unitCost }) => required !== 0 && unitCost === undefined)
    ? " that meets the constraints"
    : "";
  const scope = (among: string): Scope => ({ rivals: `policy${among}${meeting}`, best: `the best${among}` });
  // A solver's own figures are those of the discretised problem, even where true volumes beat them.
  const discretised = "upper bound of the discretised problem";
  if (boundBeaten) {
    return {
      boundFor: "none",
      name: discretised,
      tag: "unknown",
      meaning: "the grid is too coarse to give an upper bound",
    };
  }
  if (boundFor === "none") {
    const meaning = "the solver's figure is not proved to be a bound, so a policy may do better";
    return { boundFor, name: "unproved bound", tag: "not proved", meaning };
  }
  if (boundFor === "true-volumes") {
    const all = scope("");
    const meaning = `no ${all.rivals} does better, whatever its releases`;
    return { boundFor, name: "upper bound for all policies", tag: "all policies", meaning, scope: all };
  }
  if (interpolated) {
    const meaning = "it holds only for the discretised problem, since some volumes are off the grid";
    return { boundFor, name: discretised, tag: "discretised", meaning, scope: scope(" in the discretised problem") };
  }
  const onGrid = scope(" on the grid");
  const meaning = `no ${onGrid.rivals} does better`;
  return { boundFor, name: "upper bound for policies on the grid", tag: "grid", meaning, scope: onGrid };
}

/** The head of a column of bounds. A beaten bound shows no figure, so it has no say. */
export function boundHead(bounds: readonly Bounded[]): string {
  const proved = bounds.filter(({ boundBeaten }) => !boundBeaten).map(({ boundFor }) => boundFor !== "none");
  if (proved.every(Boolean)) return "Upper bound";
  return proved.some(Boolean) ? "Bound" : "Unproved bound";
}

/** A sentence for each tag that these bounds have. */
export const boundLegend = (bounds: readonly Bounded[]): string[] => [
  ...new Set(bounds.map(describeBound).map(({ tag, meaning }) => `Bound for "${tag}": ${meaning}.`)),
];
