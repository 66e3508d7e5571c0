import type { Problem } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import type { Clock } from "./clock";
import { buildOutcomes } from "./outcomes";
import { givenRegimes, regimeNames } from "./regimes";

export function buildUncertainty(
  definition: StudyDefinition,
  clock: Clock | undefined,
  faults: Faults,
): Pick<Problem, "outcomes" | "regimes"> {
  const given = definition.regimes;
  if (!clock || !faults.isSound("regimes")) return { outcomes: [] };
  if (!given) return { outcomes: buildOutcomes(definition, clock, undefined, faults) };
  const names = faults.attempt(() => regimeNames(given));
  if (!names) return { outcomes: [] };
  return {
    outcomes: buildOutcomes(definition, clock, names, faults),
    regimes: faults.attempt(() => givenRegimes(given, names, clock.steps)),
  };
}
