// Rebuilds a policy's memory from what the operator tells of the year so far, asking for no more than it reads.
import { dateAt, HeadraceError, type Policy, type Problem, type Situation, type StepRecord } from "@headrace/core";
import { type PastStep, pastRecord } from "./past";

const STORAGE_FLAGS = "--history (a CSV file), or with --past if storages of one dam are all that it reads";

function lacking(what: string, flags = "--history (a CSV file)"): never {
  throw new HeadraceError(
    "invalid",
    `This policy's decision depends on the year so far, and needs ${what}. Give the earlier steps with ${flags}; in the library, with \`past\`.`,
  );
}

/** The past is given without a break, so one storage that is lacking calls for all from there to the present. */
function lackingStorages({ calendar }: Problem, first: number, now: number): never {
  const at = (instant: number): string => `instant ${instant}${calendar ? ` (${dateAt(calendar, instant)})` : ""}`;
  const count = now - first;
  const what =
    count > 1
      ? `${count} earlier storages, oldest first: from ${at(first)} to ${at(now - 1)}`
      : `1 earlier storage: at ${at(first)}`;
  return lacking(what, STORAGE_FLAGS);
}

/** An earlier step, from what is told of it. `past` ends with the step before the situation's. */
export function earlierRecord(
  problem: Problem,
  { step, storage }: Situation,
  past: readonly PastStep[],
  earlier: number,
  needs: (what: string | number) => never,
): StepRecord {
  const { firstStep = 0 } = problem;
  const initial = problem.dams.map((dam) => dam.storage.initial);
  // What came before a plan's first step is part of its study already.
  const still = { storage: initial, inflow: initial.map(() => 0), release: initial.map(() => 0), price: 0 };
  const at = (index: number): PastStep | undefined =>
    index < firstStep
      ? still
      : (past[index - step + past.length] ?? (index === firstStep ? { storage: initial } : undefined));
  const after = earlier + 1 === firstStep ? initial : earlier + 1 === step ? storage : at(earlier + 1)?.storage;
  return pastRecord(problem, earlier, at(earlier), after, needs);
}

export function recall(policy: Policy, situation: Situation, past: readonly PastStep[], member: number): unknown {
  const { problem } = policy;
  const { step } = situation;
  let from = step;
  while (from > 0 && policy.start(from, member) === undefined) from--;
  let memory = policy.start(from, member);
  const needs = (what: string | number): never =>
    typeof what === "number" ? lackingStorages(problem, what, step) : lacking(what);
  for (let earlier = from; earlier < step; earlier++)
    memory = policy.remember(memory, earlierRecord(problem, situation, past, earlier, needs));
  return memory;
}
