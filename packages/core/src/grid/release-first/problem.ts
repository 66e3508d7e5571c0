import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import type { OutcomeBlock, Regimes } from "../../model/uncertainty";
import { splitRiver } from "../../step/halves";
import { splitConstraint } from "./automaton";

const known = new WeakMap<Problem, Problem>();

/** A regime is drawn at the start of its step, unless it shows only in the inflow. */
function splitRegimes({ names, initial, transitions, limits }: Regimes): Regimes {
  const stay = names.map((_, from) => names.map((_, to) => Number(from === to)));
  return { names, initial, transitions: transitions.flatMap((rows) => (limits ? [stay, rows] : [rows, stay])) };
}

function splitOutcomes({ regimes }: Problem, blocks: readonly OutcomeBlock[]): OutcomeBlock[][] {
  const pricesOf = ({ prices }: OutcomeBlock): string => JSON.stringify(prices);
  if (blocks.length > (regimes?.names.length ?? 1) || (regimes?.limits && new Set(blocks.map(pricesOf)).size > 1)) {
    const message =
      "The prices go with the inflows, so they would give away an inflow that is not yet seen. Make them independent, or decide after the inflow.";
    throw new HeadraceError("invalid", [{ path: ["prices"], message }]);
  }
  return [
    blocks.map((block) => ({ ...block, inflows: [{ volumes: block.inflows[0].volumes.map(() => 0), weight: 1 }] })),
    blocks.map((block) => ({ ...block, prices: [{ price: 0, weight: 1 }] })),
  ];
}

/** A problem whose releases come first, as an ordinary one with twice the steps. Any other is returned as it is. */
export function splitProblem(problem: Problem): Problem {
  if (!problem.releaseFirst) return problem;
  const { criterion, regimes } = problem;
  const split = known.get(problem) ?? {
    ...problem,
    ...splitRiver(problem),
    releaseFirst: false,
    whole: problem,
    calendar: undefined,
    outcomes: problem.outcomes.flatMap((blocks) => splitOutcomes(problem, blocks)),
    regimes: regimes && splitRegimes(regimes),
    constraints: problem.constraints.map((constraint) => splitConstraint(problem, constraint)),
    criterion: {
      ...criterion,
      onMiss: (constraint) =>
        criterion.onMiss({ ...constraint, instants: constraint.instants.map((instant) => instant / 2) }),
    },
  };
  known.set(problem, split);
  return split;
}
