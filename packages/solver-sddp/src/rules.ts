// A rule's linear limits, step by step. What it must carry from one step to the next is kept in registers, which follow the
// volumes in the state: the number that it remembers and, where a step is split in two, what the first half adds to each limit.
import {
  type Constraint,
  createReferee,
  type Problem,
  rememberedIn,
  type StepRecord,
  seenBy,
  volumesAfter,
  type Weighing,
} from "@headrace/core";
import { once } from "./once";
import { plumbingOf, surveyOf } from "./survey";

export type Field = Exclude<keyof Weighing, "remembered">;

/** A weighted sum of a step's fields, and of entries of the state before it. */
export interface Tally {
  fields: readonly (readonly [Field, number])[];
  entries: readonly (readonly [entry: number, weight: number])[];
}

export interface RuleStep {
  checks: readonly (Tally & { min?: number; max?: number })[];
  /** What each register becomes. */
  sets: readonly Tally[];
}

export interface Rule {
  /** Among the problem's constraints. */
  index: number;
  constraint: Constraint;
  /** Of its registers. */
  initial: readonly number[];
  steps: readonly RuleStep[];
}

const NOTHING: Tally = { fields: [], entries: [] };
/** The fields that the first half of a step has, and that the second has. */
const HALVES: Field[][] = [
  ["before", "release", "energy", "arrivals", "evaporation", "spill"],
  ["inflow", "storage", "arrivals", "evaporation", "spill"],
];

function tallyOf({ remembered = 0, ...fields }: Weighing, entry: number, known: boolean): Tally {
  return {
    fields: (Object.entries(fields) as [Field, number][]).filter(([, weight]) => weight !== 0),
    entries: known && remembered ? [[entry, remembered]] : [],
  };
}

function wholeSteps(problem: Problem, index: number, entry: number): Pick<Rule, "initial" | "steps"> {
  const linear = problem.constraints[index].linear as NonNullable<Constraint["linear"]>;
  const first = rememberedIn(createReferee(problem).start[index]);
  const knownAt = (instant: number): boolean =>
    instant <= (problem.firstStep ?? 0) ? first !== undefined : linear.remember?.(instant) !== undefined;
  const steps = problem.outcomes.map((_, step): RuleStep => {
    const [known, kept] = [knownAt(step), linear.remember?.(step + 1)];
    const limits = linear.limits(step + 1).filter(({ of }) => known || linear.cumulative || !of.remembered);
    return {
      checks: limits.map(({ of, min, max }) => ({ ...tallyOf(of, entry, known), min, max })),
      sets: linear.remember ? [kept ? tallyOf(kept, entry, known) : NOTHING] : [],
    };
  });
  return { initial: linear.remember ? [first ?? 0] : [], steps };
}

/** A `hard` rule binds the decision, so it is checked in the first half, as if no inflow came. */
function halved(
  { initial, steps }: Pick<Rule, "initial" | "steps">,
  entry: number,
  hard = false,
): Pick<Rule, "initial" | "steps"> {
  const part = ({ fields }: Tally, half: number): Tally["fields"] =>
    fields.filter(([field]) => HALVES[half].includes(field));
  const spare = new Array<Tally>(Math.max(...steps.map(({ checks }) => checks.length))).fill(NOTHING);
  const early = (tally: Tally): Tally => ({ fields: part(tally, 0), entries: tally.entries });
  const late = (tally: Tally, register: number): Tally => ({
    fields: part(tally, 1),
    entries: [[entry + register, 1]],
  });
  return {
    initial: [...initial, ...spare.map(() => 0)],
    steps: steps.flatMap(({ checks, sets }): RuleStep[] => [
      { checks: hard ? checks : [], sets: [...sets, ...spare.map((none, at) => checks[at] ?? none)].map(early) },
      {
        checks: (hard ? [] : checks).map((check, at) => ({ ...check, ...late(check, sets.length + at) })),
        sets: [...sets.map(late), ...spare],
      },
    ]),
  };
}

/** Those of the constraints that state linear limits. */
export const rulesOf = once((problem: Problem): Rule[] => {
  let entry = problem.dams.length + plumbingOf(problem).slots.length;
  return problem.constraints.flatMap((constraint, index) => {
    if (!constraint.linear) return [];
    const whole = wholeSteps(problem.whole ?? problem, index, entry);
    const rule = { index, constraint, ...(problem.whole ? halved(whole, entry, constraint.hard) : whole) };
    entry += rule.initial.length;
    return [rule];
  });
});

export const damsOf = ({ dam, dams = [dam] }: Constraint): readonly number[] => dams;

export function tallied(
  { fields, entries }: Tally,
  { constraint }: Rule,
  state: readonly number[],
  record: StepRecord,
): number {
  const seen = seenBy(constraint, record.dams);
  const own = fields.reduce((sum, [field, weight]) => sum + weight * seen[field], 0);
  return entries.reduce((sum, [entry, weight]) => sum + weight * (state[entry] ?? 0), own);
}

export const registersAfter = (problem: Problem, state: readonly number[], record: StepRecord): number[] =>
  rulesOf(problem).flatMap((rule) => rule.steps[record.step].sets.map((tally) => tallied(tally, rule, state, record)));

/** The storages, the water under way and the registers at the end of a step. */
export function stateAfter(problem: Problem, state: readonly number[], record: StepRecord): number[] {
  return rulesOf(problem).length > 0
    ? volumesAfter(record).concat(registersAfter(problem, state, record))
    : volumesAfter(record);
}

/** How many of a constraint's own units one hm3 at its dam makes. */
export function unitsPerHm3(problem: Problem, index: number): number {
  const { constraint, steps = [] } = rulesOf(problem).find((rule) => rule.index === index) ?? {};
  const rate = constraint ? Math.max(...damsOf(constraint).map((dam) => surveyOf(problem).rates[dam])) : 1;
  const weights = steps.flatMap(({ checks, sets }) => [...checks, ...sets].flatMap(({ fields }) => fields));
  return (
    weights.reduce((most, [field, weight]) => Math.max(most, Math.abs(weight) * (field === "energy" ? rate : 1)), 0) ||
    1
  );
}

/** About the most that missing a constraint by one unit can earn. */
export const worthOf = (problem: Problem, index: number): number =>
  Math.max(...damsOf(problem.constraints[index]).map((dam) => surveyOf(problem).worths[dam])) /
  unitsPerHm3(problem, index);
