// What a plan must do is put to a solver as steep fines. A plan that does it pays none, so the optimum with fines is a bound
// for such plans however steep they are, and the solver's own plan is checked afterwards.
import { type Constraint, capacityOf, floorOf, idleStep, type Problem, type Step } from "@headrace/core";
import type { KnownYear, Plan } from "./corridor";
import { sum } from "./statistics";

/** The fine for each hm3 is this many times what the year earns for each hm3 that it releases. */
const DETERRENT = 200;

export function fineOf({ steps }: Plan): number {
  const most = Math.max(...steps[0].dams.map((_, dam) => sum(steps.map(({ dams }) => dams[dam].release))));
  return (DETERRENT * sum(steps.map(({ gain }) => Math.abs(gain)))) / (most || 1) || 1;
}

/** Whether a constraint is fixed levels of storage, of which no miss is forgiven. `plan` holds it. */
function isStrictLevel({ dams }: Problem, { automaton, dam, instants }: Constraint, plan: Plan): boolean {
  const { initial, levels } = automaton;
  if (!levels || !automaton.miss) return false;
  const played = plan.steps.map((record) => record.dams[dam]).filter(({ instant }) => instant <= Math.max(...instants));
  const opening = instants[0] === 0 ? [idleStep(0, plan.steps[0].dams[dam].before)] : [];
  const holds = (steps: readonly Step[]): boolean =>
    automaton.holds([...opening, ...steps].reduce((state: unknown, step) => automaton.next(state, step), initial));
  const storages = [
    floorOf(dams[dam]),
    capacityOf(dams[dam]),
    ...levels.flatMap((level) => [level - 1e-6, level + 1e-6]),
  ];
  return played.every((step, index) =>
    [step.storage, ...storages].every((storage) => {
      const miss = automaton.miss?.(initial, idleStep(step.instant, storage));
      if (miss !== automaton.miss?.(initial, { ...step, storage })) return false;
      return miss === 0 || !holds(played.with(index, { ...step, storage }));
    }),
  );
}

/**
 * The problem with a fine in place of each binding constraint that is a strict level, or linear limits with no miss
 * tolerated. Linear limits that have a cost keep it, and the other constraints are left out.
 */
export function withFines({ problem, binding }: KnownYear, plan: Plan): Problem {
  const fine = fineOf(plan);
  // Where the release comes first, a gain term sees the lake before the inflow, and a constraint after it.
  const levels = problem.releaseFirst
    ? []
    : problem.constraints.filter(
        (each, index) => binding[index] && !each.linear && !each.dams && isStrictLevel(problem, each, plan),
      );
  const constraints = problem.constraints.flatMap((each, index): Constraint[] => {
    if (each.linear && each.cost) return [each];
    const strict = binding[index] && each.linear?.tolerated === 0;
    return strict ? [{ ...each, probability: 0, most: false, hard: false, cost: fine }] : [];
  });
  const dams = problem.dams.map((dam, index) => {
    const fines = levels
      .filter((constraint) => constraint.dam === index)
      .map(({ automaton }) => ({
        term: ({ instant, storage }: Pick<Step, "instant" | "storage">): number =>
          -fine * (automaton.miss?.(automaton.initial, idleStep(instant, storage)) ?? 0),
        shape: { of: "storage" as const, breaks: automaton.levels },
      }));
    if (fines.length === 0 || (dam.gainTerm && !dam.shapes?.gains)) return dam;
    const gains = [...(dam.shapes?.gains ?? []), ...fines];
    const gainTerm = (step: Step): number => sum(gains.map(({ term }) => term(step)));
    return { ...dam, gainTerm, shapes: { ...dam.shapes, gains } };
  });
  return { ...problem, dams, constraints };
}
