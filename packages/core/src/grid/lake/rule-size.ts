// What the rules that remember a flow add to one lake's tables, worked out before any is built.
import type { Problem } from "../../contracts/problem";
import { lastInstant } from "../../model/constraint";
import { FIELD } from "../../step/lazy-step";
import { constraintReads } from "../../step/reads";
import { rememberingRules, stateCounts } from "../automata/remembering";
import { MOST_STATES, tooManyStates } from "../automata/tabulate";
import { MOST_TRANSITIONS } from "../automata/watch";
import { detailFor } from "../detail";
import { lakeSize } from "./size";

/** The rule with the most states, if the tables would have more than `transitions` ways from a state to a landing. */
export function crowdingRule(
  given: Problem,
  transitions: number,
): { index: number; states: number; instant: number } | undefined {
  const problem = given.whole ?? given;
  const rules = rememberingRules(problem);
  if (rules.length === 0) return undefined;
  const { constraints, releaseFirst } = problem;
  const counters = rules.map((rule) => stateCounts(problem, rule));
  const reads = constraints.map((constraint) => constraintReads(problem, constraint));
  const worst = { index: constraints.indexOf(rules[0]), states: 1, instant: 0 };
  let total = 0;
  for (let step = 0; step < Math.max(...rules.map(lastInstant)); step++) {
    const fields = reads.flatMap((byStep) => [...(byStep[step] ?? [])]).reduce((all, field) => all | FIELD[field], 0);
    const { landings, rows } = lakeSize(problem, [step], () => detailFor(problem, 0, step, fields));
    // Any other rule in season has been missed or has not.
    let standings =
      2 **
      constraints.filter((each) => !rules.includes(each) && each.instants[0] <= step && step < lastInstant(each))
        .length;
    for (const [rule, counter] of counters.entries()) {
      const count: number = counter.next().value ?? 1;
      standings *= count;
      // Halfway through a step, a state holds the release as well.
      const states = releaseFirst ? count * rows : count;
      if (states > worst.states)
        Object.assign(worst, { index: constraints.indexOf(rules[rule]), states, instant: step });
    }
    total += standings * landings;
    if (worst.states > MOST_STATES || (total > transitions && worst.states > 1)) return worst;
  }
  return undefined;
}

/** Refuses a rule whose states would not fit. */
export function checkRuleSize(problem: Problem): void {
  const crowding = crowdingRule(problem, MOST_TRANSITIONS);
  if (!crowding) return;
  const { index, states, instant } = crowding;
  throw tooManyStates(problem, problem.constraints[index], states, instant);
}
