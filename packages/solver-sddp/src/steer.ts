// The plan of the bound is not always the best to follow. Head steers better when it is linearised, and minimums and losses may
// steer better when a lack of water never excuses them, or when overflow is taxed. Each is tried on the same years, and the best plan is kept.

import { objectiveOf } from "./estimate";
import { type Plan, pack, type Steering, unpack } from "./plan";
import type { Run } from "./run";
import { loopholeOf, wouldSpillEarly } from "./scope";
import { hasHead } from "./stage/head";
import { surplusOf } from "./stage/supply";
import { type Aim, firstCuts, train } from "./train";
import { usualOf } from "./usual";

/** Times that head is linearised afresh. */
const HEAD_ROUNDS = 4;
const YEARS = 32;

/** A copy of a plan, trained on under a steering that pays for more. That only lowers the worth, so its cuts stay above it. */
export async function steered(run: Run, from: Plan, changes: Partial<Steering>, aim: Aim): Promise<Plan> {
  const plan = { ...unpack(run.problem, pack(from)), steering: { ...from.steering, ...changes } };
  await train(run, plan, aim);
  return plan;
}

/** The best plan found that has no charges. */
export async function freePlan(run: Run, relaxed: Plan, aim: Aim): Promise<Plan> {
  const { problem } = run;
  const spillsEarly = problem.dams.some((_, dam) =>
    problem.outcomes.some((_, step) => wouldSpillEarly(problem, dam, step)),
  );
  const [head, loophole] = [
    hasHead(problem),
    loopholeOf(problem) !== undefined || surplusOf(problem) > aim.gap || spillsEarly,
  ];
  if (!head && !loophole) return relaxed;
  const judged = async (plan: Plan): Promise<{ plan: Plan; worth: number }> => ({
    plan,
    worth: (await objectiveOf(run, pack(plan), "tuning", { years: YEARS })).objective,
  });
  let best = await judged(relaxed);
  // Linearised head can be worth more than the bound's, so each round starts without cuts.
  for (let [round, last] = [0, best]; head && round < HEAD_ROUNDS && run.left() > 0; round++) {
    const plan = await firstCuts(run, {
      ...relaxed,
      steering: { ...relaxed.steering, usual: await usualOf(run, last.plan) },
    });
    await train(run, plan, aim);
    last = await judged(plan);
    if (last.worth > best.worth) best = last;
  }
  const strict = loophole && run.left() > 0 ? await judged(await steered(run, best.plan, { strict: true }, aim)) : best;
  return strict.worth > best.worth ? strict.plan : best.plan;
}
