import { type Checkpoint, createRiver } from "@headrace/core";
import type { Random } from "@headrace/simulator";
import { drawer, pick } from "./draw";
import { startShare, type Usual } from "./head";
import { greedyPolicy } from "./policy";
import type { Trainer } from "./train";

const YEARS = 60;

/** By step and dam, the means under a trainer's policy. They move only half way from those that it was steered by. */
export async function usualOf(
  { problem, cuts, steering, tolerance }: Trainer,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Usual[][]> {
  const [river, draw, policy] = [
    createRiver(problem),
    drawer(problem),
    greedyPolicy(problem, cuts, steering, tolerance),
  ];
  const kept = steering.usual ? 0.5 : 0;
  const means = problem.outcomes.map((_, step) =>
    problem.dams.map((_, dam) => {
      const { release = 0, storage = 0 } = steering.usual?.[step][dam] ?? {};
      return { release: kept * release, storage: kept * storage };
    }),
  );
  try {
    for (let year = 0; year < YEARS; year++) {
      await checkpoint("finding the usual heads", year / YEARS);
      let regime = pick(problem.regimes?.initial ?? [1], random());
      let storage = problem.dams.map((dam) => dam.storage.initial);
      for (const [step, row] of means.entries()) {
        const situation = { ...draw(step, regime, random), step, storage };
        const { dams } = river.advance(situation, policy.decide(0, situation));
        for (const [dam, played] of dams.entries()) {
          const share = startShare(problem.dams[dam]) ?? 0;
          row[dam].release += ((1 - kept) * played.release) / YEARS;
          row[dam].storage += ((1 - kept) * (share * played.before + (1 - share) * played.storage)) / YEARS;
        }
        [regime, storage] = [situation.regime, dams.map((dam) => dam.storage)];
      }
    }
  } finally {
    policy.close();
  }
  return means;
}
