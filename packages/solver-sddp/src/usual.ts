import { createRiver, volumesAfter } from "@headrace/core";
import { Greedy } from "./greedy";
import { initialStorage, openingChances, pick, randomOf, waysOf } from "./outcomes";
import type { Plan, Usual } from "./plan";
import { type Run, STREAMS } from "./run";
import { startShare } from "./stage/head";

const YEARS = 100;

/** By step and dam, the means under a plan's policy. They move only half way from those that it was steered by. */
export async function usualOf({ problem, seed, checkpoint }: Run, plan: Plan): Promise<Usual[][]> {
  const [river, ways, greedy] = [createRiver(problem), waysOf(problem), new Greedy(problem, plan)];
  const [random, { usual }] = [randomOf(seed, STREAMS.tuning), plan.steering];
  const kept = usual ? 0.5 : 0;
  const means = ways.map((_, step) =>
    problem.dams.map((_, dam) => {
      const { release = 0, storage = 0 } = usual?.[step][dam] ?? {};
      return { release: kept * release, storage: kept * storage };
    }),
  );
  for (let year = 0; year < YEARS; year++) {
    await checkpoint("finding the usual heads", year / YEARS);
    let [regime, storage] = [pick(openingChances(problem), random()), initialStorage(problem)];
    for (const [step, { outcomes, chances }] of ways.entries()) {
      const situation = { ...outcomes[pick(chances[regime], random())], step, storage };
      const record = river.advance(situation, greedy.decide(situation));
      for (const [dam, played] of record.dams.entries()) {
        const share = startShare(problem.dams[dam]) ?? 0;
        means[step][dam].release += ((1 - kept) * played.release) / YEARS;
        means[step][dam].storage += ((1 - kept) * (share * played.before + (1 - share) * played.storage)) / YEARS;
      }
      [regime, storage] = [situation.regime, volumesAfter(record)];
    }
  }
  return means;
}
