// Checks what an operator tells of a step, and completes it into a situation.
import {
  formatPercent,
  HeadraceError,
  knownRegime,
  type Policy,
  type Problem,
  regimeOf,
  routesOf,
  type Situation,
} from "@headrace/core";
import type { PastStep } from "./past";
import { decidesUnseen } from "./prospects";

/**
 * `inflow` may be left out where releases are chosen before it, `regime` where the inflows tell it, and `price` under a
 * market in a step that has only one.
 */
export type Question = Omit<Situation, "inflow" | "price"> & Partial<Pick<Situation, "inflow" | "price">>;

function refuse(message: string): never {
  throw new HeadraceError("invalid", message);
}

function checkStep({ dams, links = [] }: Problem, step: number, given: PastStep): void {
  const { storage, inflow, release, spill, price } = given;
  for (const [what, values] of Object.entries({ storage, inflow, release, spill })) {
    if (values && (values.length !== dams.length || !values.every(Number.isFinite))) {
      refuse(`The ${what} of step ${step} needs one number for each dam: ${dams.map(({ name }) => name).join(", ")}.`);
    }
  }
  if (
    given.links &&
    (given.links.length > links.length || !given.links.every((flow = 0) => Number.isFinite(flow) && flow >= 0))
  )
    refuse(`The links of step ${step} need a flow of 0 or more for each of the study's ${links.length}, in its order.`);
  if (price !== undefined && !Number.isFinite(price)) refuse(`The price of step ${step} is not a number.`);
  dams.forEach(({ name, storage: bounds }, dam) => {
    const [least, most] = [Math.min(...bounds.min), Math.max(...bounds.max)];
    if (storage[dam] < least - 1e-9 || storage[dam] > most + 1e-9) {
      refuse(
        `The storage of "${name}" in step ${step} is ${storage[dam]} hm3. It must be from ${least} to ${most} hm3.`,
      );
    }
  });
}

function regimeIn(
  problem: Problem,
  { step, inflow = [], price, regime }: Question,
  last?: PastStep,
): number | undefined {
  const { regimes, firstStep = 0 } = problem;
  const unseen = decidesUnseen(problem);
  if (!regimes) return regime === undefined ? undefined : refuse("This policy has no regimes. Leave the regime out.");
  const { names, limits } = regimes;
  const current = regimeOf(problem, step, inflow, price);
  // Before the first step the regime may be known from the study's own history, or the inflow may have only one.
  const certain =
    limits?.[step].length === 0
      ? 0
      : step === firstStep
        ? regimes.initial.findIndex((chance) => chance > 1 - 1e-9)
        : -1;
  const previous =
    last?.inflow && step > firstStep
      ? regimeOf(problem, step - 1, last.inflow, price)
      : certain < 0 || regime !== undefined
        ? undefined
        : certain;
  const told = !unseen
    ? current
    : previous === undefined || current === undefined
      ? undefined
      : knownRegime(problem, previous, current);
  const whose = unseen && limits ? "the step before" : "this step";
  const known = regime ?? told;
  if (known === undefined) {
    refuse(
      `This policy's decision depends on the regime of ${whose}. Give it with --regime: ${names.join(regimes.priceLimits ? "; " : ", ")}${unseen && limits ? ", or give that step's inflow with --history" : ""}.`,
    );
  }
  if (names[known] === undefined) refuse(`There is no regime ${known}. Give one from 0 to ${names.length - 1}.`);
  if (told !== undefined && told !== known) {
    refuse(
      `By its inflow ${whose} is "${names[told]}", not "${names[known]}". Check the inflow, or leave the regime out.`,
    );
  }
  return unseen && current !== undefined ? knownRegime(problem, known, current) : known;
}

function onlyPrice({ market, outcomes }: Problem, step: number): number {
  const [price, ...others] = outcomes[step].flatMap(({ prices }) => prices.map((each) => each.price));
  return market && others.every((other) => other === price)
    ? price
    : refuse("This policy decides with the step's price seen. Give it with --price.");
}

/** An inflow that is not seen yet stands as 0. */
export function situationOf(
  { problem, lottery }: Policy,
  question: Question,
  past: readonly PastStep[],
  member: number | undefined,
): Situation {
  const { step, inflow } = question;
  if (!Number.isInteger(step) || step < 0 || step >= problem.steps) {
    refuse(`There is no step ${step}. Steps run from 0 to ${problem.steps - 1}.`);
  }
  if (step < (problem.firstStep ?? 0))
    refuse(
      `This policy plans from step ${problem.firstStep}, its study's \`today\`, and step ${step} is before that. Give a later step.`,
    );
  if (past.length > step) refuse(`${past.length} earlier steps are given, but only ${step} come before step ${step}.`);
  if (!inflow && !decidesUnseen(problem))
    refuse("This policy decides with the step's inflow seen. Give it with --inflow.");
  const price = question.price ?? onlyPrice(problem, step);
  // The storages may go on with the water under way.
  const whole = question.storage.length === problem.dams.length + routesOf(problem).slots.length;
  const now = { ...question, storage: whole ? question.storage.slice(0, problem.dams.length) : question.storage };
  if (whole && !question.storage.slice(problem.dams.length).every((volume) => Number.isFinite(volume) && volume >= 0))
    refuse("The water under way, which follows the storages, needs volumes of 0 or more.");
  for (const [index, each] of [...past, now].entries()) checkStep(problem, step - past.length + index, each);
  if (lottery && lottery[member ?? -1] === undefined) {
    const chances = lottery.map((weight, index) => `${index} with ${formatPercent(weight)}`).join(", ");
    refuse(`This policy is a lottery. Draw its member once a year (${chances}), and give it as --member.`);
  }
  return {
    ...question,
    price,
    inflow: inflow ?? problem.dams.map(() => 0),
    regime: regimeIn(problem, { ...question, price }, past.at(-1)),
  };
}
