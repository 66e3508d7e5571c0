import { HeadraceError, type RunControl, type Summary } from "@headrace/core";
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

/** The price of reliability: the study solved for each required probability of one constraint. */
export async function reliabilityCurve(
  study: Study,
  { constraint = 0, probabilities, onProgress, signal }: ReliabilityOptions,
): Promise<ReliabilityPoint[]> {
  const { definition, registry, solver } = study;
  const given = definition.constraints?.[constraint];
  if (!given)
    throw new HeadraceError(
      "invalid",
      `The study has no constraints[${constraint}], so there is no probability to vary.`,
    );
  if (solver.ignoresProbabilities) {
    throw new HeadraceError(
      "invalid",
      `The "${solver.name}" solver does not use required probabilities. Change \`solver\` to one that does.`,
    );
  }
  const points: ReliabilityPoint[] = [];
  for (const [index, required] of probabilities.entries()) {
    const constraints = definition.constraints?.with(constraint, { ...given, probability: required });
    const varied = { ...createStudy({ ...definition, constraints }, { registry }), locate: study.locate };
    const report = (): void =>
      onProgress?.({ task: `probability ${required}`, fraction: index / probabilities.length });
    try {
      const { history: _, ...summary } = (await solveStudy(varied, { signal, onProgress: report })).summary;
      points.push({ required, summary });
    } catch (error) {
      if (!(error instanceof HeadraceError && error.code === "infeasible")) throw error;
      points.push({ required });
    }
  }
  return points;
}
