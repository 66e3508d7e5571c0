// The words for what a study asks of a constraint.
import { type Demand, formatPercent } from "@headrace/core";
import { volume } from "./wording";

const unitCostOf = ({ unitCost = 0, missUnit }: Demand): string =>
  `${volume(unitCost)} per ${missUnit === "units" ? "unit" : (missUnit ?? "hm3")}`;

/** For a column headed "Required". */
export function requirement(demand: Demand): string {
  if (demand.required !== null) return formatPercent(demand.required);
  return demand.hard ? "hard" : demand.most ? "most" : `costs ${unitCostOf(demand)}`;
}

/** A sentence on a constraint that requires no set share of years; otherwise empty. */
export function describeDemand(demand: Demand): string {
  if (demand.required !== null) return "";
  if (demand.most) return " The highest share that can be reached was asked for.";
  return demand.hard
    ? " It is hard: a step misses it only where no decision would keep it."
    : ` A miss costs ${unitCostOf(demand)}, which counts in the gain.`;
}

/** What the words in such a column mean. */
export const requirementNotes = (demands: readonly Demand[]): string[] =>
  [
    demands.some(({ most }) => most) && "Most: it is held in the highest share of years that the solver could reach.",
    demands.some(({ hard }) => hard) &&
      "Hard: each step misses it by as little as it can. The years held are those with no miss.",
    demands.some(({ unitCost }) => unitCost !== undefined) &&
      "A rule that costs so much is charged in the gain for each miss. The years held are those with no miss.",
  ].filter((note) => typeof note === "string");
