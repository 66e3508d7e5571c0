import type { Problem } from "@headrace/core";
import { loopholeOf, unshaped } from "./scope";
import { hasHead } from "./stage/head";
import { surplusOf } from "./stage/supply";
import { isSmallTree } from "./survey";

/** What a reader needs to know of the bound and the objective, in whole sentences. `gap` is the one aimed at. */
export function caveatsOf(problem: Problem, gap: number, reached: number, charged: boolean): string[] {
  const blind = unshaped(problem);
  const omitted = [
    charged && "part of what the constraints cost",
    hasHead(problem) && "part of what a low head loses",
    loopholeOf(problem),
    surplusOf(problem) > gap && "part of what evaporation and negative inflows take",
  ].filter(Boolean);
  return [
    blind && `The bound is not proved, since ${blind} states no shape.`,
    omitted.length > 0 &&
      reached > gap &&
      `The bound leaves out ${omitted.join(", and ")}. So the policy may be closer to the best than its gap says.`,
    problem.risk &&
      !isSmallTree(problem) &&
      "The risk-adjusted gain is estimated with outcomes ranked by the policy's own cuts, so it may be slightly high.",
  ].filter((sentence) => typeof sentence === "string");
}
