// What to change in a study whose promises history does not keep.
import type { StudyDefinition } from "@headrace/study";

/** The limit of `regimes.fit` in a study. */
const MOST_FITTED = 5;
const MEMORY = "`inflows.memory: normal-scores`";

/** A promise is made from the study's storages, so carried years can break it though the model is right. */
export const CARRIED_START =
  "The promise is for a year that starts at `storage.initial`, and carried years may start lower. To leave more water, raise `finalValue` or add a constraint at the last instant.";

/** How to model more persistence, unless the study has memory, or fits all the regimes that its prices leave it. */
export function morePersistence({
  version,
  inflows: { memory },
  prices,
  regimes,
}: StudyDefinition): string | undefined {
  if (!regimes) {
    if (memory === undefined && version < 2) return `Give the inflows memory with \`version: 2\` or ${MEMORY}`;
    return memory === "none" ? `Give the inflows memory with ${MEMORY}` : undefined;
  }
  if (!prices.regimes) return `Replace \`regimes\` with ${MEMORY}`;
  // Prices that are given by regime cannot go with memory.
  if (!regimes.fit) return "Fit wet and dry regimes with `regimes: {fit: 2}`";
  return regimes.fit < MOST_FITTED ? `Fit more regimes (\`regimes: {fit: ${regimes.fit + 1}}\`)` : undefined;
}
