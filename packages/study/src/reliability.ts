import { HeadraceError, type RunControl, type Summary } from "@headrace/core";
import { alone } from "@headrace/core/tables";
import { solveStudy } from "./solve";
import { createStudy, type Study } from "./study";

export interface ReliabilityOptions extends RunControl {
  /** The index of the constraint whose probability varies; 0 by default. */
  constraint?: number;
  probabilities: readonly number[];
}

export interface ReliabilityPoint {
  required: number;
  /** Absent where no policy meets the constraints. */
  summary?: Omit<Summary, "history">;
}

export async function solvePoint(study: Study, required: number, control?: RunControl): Promise<ReliabilityPoint> {
  try {
    const { history: _, ...summary } = (await solveStudy(study, control)).summary;
    return { required, summary };
  } catch (error) {
    if (!(error instanceof HeadraceError && error.code === "infeasible")) throw error;
    return { required };
  }
}

/** The price of reliability: the study solved for each required probability of one constraint. */
export async function reliabilityCurve(
  study: Study,
  { constraint = 0, probabilities, onProgress, signal, crew = alone }: ReliabilityOptions,
): Promise<ReliabilityPoint[]> {
  const { definition, registry, solver } = study;
  const given = definition.constraints?.[constraint];
  if (!given)
    throw new HeadraceError(
      "invalid",
      `The study has no constraints[${constraint}], so there is no probability to vary.`,
    );
  const { name, hard, cost } = study.problem.constraints[constraint];
  if (hard || cost !== undefined) {
    const [key, kind] = hard ? ["hard", "is hard"] : ["cost", "has a cost"];
    const other = hard
      ? ""
      : ` To vary its cost, use \`headrace sweep\` with --vary constraints.${constraint}.cost=FROM:TO:STEP.`;
    const message = `The rule "${name}" ${kind}, so it has no probability to vary. Give it \`probability\` in place of \`${key}\`, or choose another with --constraint.${other}`;
    throw new HeadraceError("invalid", [study.locate({ path: ["constraints", constraint, key], message })]);
  }
  if (solver.ignoresProbabilities) {
    throw new HeadraceError(
      "invalid",
      `The "${solver.name}" solver does not use required probabilities. Change \`solver\` to one that does.`,
    );
  }
  const studies = probabilities.map((probability) => {
    const constraints = definition.constraints?.with(constraint, { ...given, probability });
    return { ...createStudy({ ...definition, constraints }, { registry }), locate: study.locate };
  });
  return crew.share(
    { name: "reliability", problem: studies.map(({ problem }) => problem) },
    probabilities,
    (required, index) => {
      const report = (): void =>
        onProgress?.({ task: `probability ${required}`, fraction: index / probabilities.length });
      return solvePoint(studies[index], required, { signal, onProgress: report });
    },
  );
}
