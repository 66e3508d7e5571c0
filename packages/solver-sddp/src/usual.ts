import { createRiver, type StepRecord } from "@headrace/core";
import { Greedy } from "./greedy";
import { initialStorage, openingChances, pick, randomOf, waysOf } from "./outcomes";
import type { Plan, Usual } from "./plan";
import { rulesOf, stateAfter } from "./rules";
import { type Run, STREAMS } from "./run";
import { startShare } from "./stage/head";

const YEARS = 100;

/** Plays some years of a plan's policy, and shows each step with the state that it ends in. */
async function follow(
  { problem, seed, checkpoint }: Run,
  plan: Plan,
  see: (record: StepRecord, state: readonly number[]) => void,
): Promise<void> {
  const [river, greedy, random] = [createRiver(problem), new Greedy(problem, plan), randomOf(seed, STREAMS.tuning)];
  for (let year = 0; year < YEARS; year++) {
    await checkpoint("finding the policy's usual course", year / YEARS);
    let [regime, storage] = [pick(openingChances(problem), random()), initialStorage(problem)];
    for (const [step, { outcomes, chances }] of waysOf(problem).entries()) {
      const situation = { ...outcomes[pick(chances[regime], random())], step, storage };
      const record = river.advance(situation, greedy.decide(situation));
      [regime, storage] = [situation.regime, stateAfter(problem, storage, record)];
      see(record, storage);
    }
  }
}

/** By step and dam, the means under a plan's policy. They move only half way from those that it was steered by. */
export async function usualOf(run: Run, plan: Plan): Promise<Usual[][]> {
  const [{ outcomes, dams }, { usual }] = [run.problem, plan.steering];
  const kept = usual ? 0.5 : 0;
  const means = outcomes.map((_, step) =>
    dams.map((_, dam) => {
      const { release = 0, storage = 0 } = usual?.[step][dam] ?? {};
      return { release: kept * release, storage: kept * storage };
    }),
  );
  await follow(run, plan, (record) => {
    for (const [dam, played] of record.dams.entries()) {
      const [share, mean] = [startShare(dams[dam]) ?? 0, means[record.step][dam]];
      mean.release += ((1 - kept) * played.release) / YEARS;
      mean.storage += ((1 - kept) * (share * played.before + (1 - share) * played.storage)) / YEARS;
    }
  });
  return means;
}

/** By instant, the mean of each of the rules' registers; undefined if there are none. */
export async function usualRegisters(run: Run, plan: Plan): Promise<number[][] | undefined> {
  const first = rulesOf(run.problem).flatMap(({ initial }) => initial);
  if (first.length === 0) return undefined;
  const means = [first, ...run.problem.outcomes.map(() => first.map(() => 0))];
  await follow(run, plan, ({ step }, state) => {
    for (const [register, value] of state.slice(-first.length).entries()) means[step + 1][register] += value / YEARS;
  });
  return means;
}
