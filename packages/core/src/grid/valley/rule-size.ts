// What the rules that remember a flow, and those over several dams, add to a valley's tables. It is known before any is built.
import type { Problem } from "../../contracts/problem";
import { lastInstant } from "../../model/constraint";
import { formatNumber } from "../../wording";
import { rememberingRules, stateCounts } from "../automata/remembering";
import { MOST_STATES, tooManyStates } from "../automata/tabulate";

export interface RuleSize {
  /** About how many standings there are at an instant: of a dam's own rules, and of those over several dams. */
  own(dam: number, instant: number): number;
  joint(instant: number): number;
  /** Ends the description of the tables' size. */
  cause: string;
}

/** Refuses a rule that has too many states by itself. */
export function ruleSize(given: Problem): RuleSize {
  const problem = given.whole ?? given;
  const whole = (instant: number): number => (given.whole ? Math.floor(instant / 2) : instant);
  const rules = rememberingRules(problem)
    .filter(({ dams }) => !dams)
    .map((rule) => {
      const counts: number[] = [];
      for (const count of stateCounts(problem, rule)) {
        if (count > MOST_STATES) throw tooManyStates(problem, rule, count, counts.length);
        counts.push(count);
      }
      return { ...rule, counts };
    });
  const joint = problem.constraints.filter(({ dams }) => dams);
  return {
    own: (dam, instant) =>
      rules.reduce((all, rule) => all * (rule.dam === dam ? (rule.counts[whole(instant)] ?? 1) : 1), 1),
    // A level has been missed or has not, and each miss that it tolerates is one more standing.
    joint: (instant) =>
      joint.reduce((all, rule) => {
        const open = rule.instants[0] <= whole(instant) && whole(instant) < lastInstant(rule);
        return open ? all * (2 + (rule.linear?.tolerated ?? 0)) : all;
      }, 1),
    cause: rules
      .map(({ name, counts }) => `, times about ${formatNumber(Math.max(...counts))} states of the rule "${name}"`)
      .join(""),
  };
}
