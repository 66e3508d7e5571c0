// Tells a policy its own regimes in years that were drawn from another policy's model.
import { HeadraceError, knownRegime, type Problem, regimeOf } from "@headrace/core";
import { picker, type Scenario } from "./scenarios";

/** `uniform` is from 0 up to 1, and picks the regime before the year, of which a drawn year has no inflow. */
type Teller = (scenario: Scenario, uniform: number) => Scenario;

const tellingOf = ({ regimes, releaseFirst, target }: Problem): string =>
  JSON.stringify([
    regimes?.names,
    regimes?.limits,
    regimes?.priceLimits,
    Boolean((releaseFirst || target) && regimes?.limits),
  ]);

function refuse(drawn: Problem, problem: Problem, place: number): never {
  const [own, theirs] = [problem, drawn].map(({ regimes }) => regimes?.names.join(", "));
  const facts = `Policy ${place} has the regimes ${own}, which inflows and prices do not tell`;
  throw new HeadraceError(
    "invalid",
    theirs === undefined
      ? `${facts}, and the first has none to draw. Put the policy with regimes first.`
      : drawn.regimes?.limits
        ? `${facts}, and the first does not draw them. Put policy ${place} first.`
        : `${facts}, and the first has ${theirs}. Compare policies with the same regimes, or use \`backtest\` on each.`,
  );
}

/** `place` is the policy's, from 1, for the error if its regimes cannot be told in the years of `drawn`. */
export function tellerOf(drawn: Problem, problem: Problem, place: number): Teller {
  const { regimes, steps, firstStep = 0 } = problem;
  if (tellingOf(problem) === tellingOf(drawn)) return (scenario) => scenario;
  if (!regimes) return (scenario) => ({ ...scenario, regimes: undefined, lastRegime: undefined });
  if (!regimes.limits) refuse(drawn, problem, place);
  // Where the drawn inflows persist, the regime before the year must be one that is likely to lead to its first inflow.
  const persists = Boolean(drawn.regimes?.limits?.[firstStep].length);
  const openings = regimes.names.map((_, first) => {
    const chances = regimes.initial.map((chance, before) => chance * regimes.transitions[firstStep][before][first]);
    return picker(persists && chances.some((chance) => chance > 0) ? chances : regimes.initial);
  });
  return (scenario, uniform) => {
    const toldIn = (step: number): number =>
      regimeOf(problem, step, scenario.inflows[step], scenario.prices[step]) ?? 0;
    const known: (number | undefined)[] = [];
    let regime = openings[toldIn(firstStep)](uniform);
    for (let step = 0; step < steps; step++) {
      const previous = regime;
      if (step >= firstStep) regime = toldIn(step);
      known.push(knownRegime(problem, previous, regime));
    }
    return { ...scenario, regimes: known, lastRegime: regime };
  };
}
