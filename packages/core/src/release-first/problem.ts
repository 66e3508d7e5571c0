import { hasFeature } from "../contracts/features";
import type { Problem } from "../contracts/problem";
import { HeadraceError } from "../errors";
import { type OutcomeBlock, priceRegimeCount, type Regimes } from "../model/uncertainty";
import { type Prospects, splitRiver } from "../step/halves";
import { FIELD } from "../step/lazy-step";
import { constraintReads, plantReads } from "../step/reads";
import { splitConstraint } from "./automaton";

const known = new WeakMap<Problem, Problem>();

/** A regime is drawn at the start of its step, but for the part of it that shows only in the inflow. */
export function splitRegimes(regimes: Regimes): Regimes {
  const { names, initial, transitions, limits } = regimes;
  const count = limits ? priceRegimeCount({ regimes }) : names.length;
  const [early, late] = [
    (regime: number): number => regime % count,
    (regime: number): number => Math.floor(regime / count),
  ];
  /** The move of one part of the regime, while the other stays. */
  const moving = (rows: Regimes["transitions"][number], part: typeof early, other: typeof early): number[][] =>
    rows.map((row, from) =>
      row.map((_, to) => {
        const alike = row.filter((_, each) => part(each) === part(to));
        if (other(to) !== other(from)) return 0;
        return alike.length === row.length ? 1 : alike.reduce((sum, chance) => sum + chance);
      }),
    );
  return {
    names,
    initial,
    transitions: transitions.flatMap((rows) => [moving(rows, early, late), moving(rows, late, early)]),
  };
}

/** For a decision that is made once the price is seen and before the inflow. */
export function refuseTellingPrices({ regimes }: Problem, blocks: readonly OutcomeBlock[]): void {
  const pricesOf = ({ prices }: OutcomeBlock): string => JSON.stringify(prices);
  if (
    blocks.length > (regimes?.names.length ?? 1) ||
    (regimes?.limits && new Set(blocks.map(pricesOf)).size > priceRegimeCount({ regimes }))
  ) {
    const message =
      "The prices go with the inflows, so they would give away an inflow that is not yet seen. Make them independent, or decide after the inflow.";
    throw new HeadraceError("invalid", [{ path: ["prices"], message }]);
  }
}

function splitOutcomes(problem: Problem, blocks: readonly OutcomeBlock[]): OutcomeBlock[][] {
  refuseTellingPrices(problem, blocks);
  return [
    blocks.map((block) => ({ ...block, inflows: [{ volumes: block.inflows[0].volumes.map(() => 0), weight: 1 }] })),
    blocks.map((block) => ({ ...block, prices: [{ price: 0, weight: 1 }] })),
  ];
}

/**
 * A gain that reads the inflow is tabulated at its mean, since the release is paid before the inflow is known. That is
 * exact only where the inflow's chances are fixed, and nothing but the mean gain is asked of it.
 */
function prospectsOf(problem: Problem): Prospects {
  const { dams, outcomes, regimes, risk, constraints } = problem;
  const readsEnergy = (): boolean =>
    dams.some((dam) => outcomes.some((_, step) => plantReads(dam, step) & FIELD.energy)) ||
    constraints.some((constraint) => constraintReads(problem, constraint).some((fields) => fields.has("energy")));
  const obstacle =
    hasFeature(problem, "unseen-inflow-gains") &&
    ((regimes && "regimes or `inflows.memory`") ||
      (risk && "a risk measure") ||
      (hasFeature(problem, "gain-at-stake") && `the "${problem.criterion.name}" criterion`) ||
      (readsEnergy() && "a plugin that reads the energy"));
  if (obstacle) {
    const reader = dams.find((dam) => outcomes.some((_, step) => plantReads(dam, step) & FIELD.inflow));
    const message = `A production or gain plugin of "${reader?.name}" reads the inflow, which comes after the release under \`decide: before-inflow\`. That cannot be solved together with ${obstacle}. Remove \`decide\`, or have the plugin do without the inflow.`;
    throw new HeadraceError("invalid", [{ path: ["decide"], message }]);
  }
  return (dam, step) => outcomes[step][0].inflows.map(({ volumes, weight }) => ({ volume: volumes[dam], weight }));
}

/** A problem whose releases come first, as an ordinary one with twice the steps. Any other is returned as it is. */
export function splitProblem(problem: Problem): Problem {
  if (!problem.releaseFirst) return problem;
  const { criterion, regimes } = problem;
  const split = known.get(problem) ?? {
    ...problem,
    ...splitRiver(problem, prospectsOf(problem)),
    releaseFirst: false,
    whole: problem,
    calendar: undefined,
    firstStep: problem.firstStep && 2 * problem.firstStep,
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
