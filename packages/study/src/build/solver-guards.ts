import type { Orders, Policy, Problem, SolverPlugin, SolverResult } from "@headrace/core";
import { blame, failure, guarded } from "./blame";

const FIGURES = ["objective", "bound", "expectedGain", "standardError", "iterations"] as const;
const CONSTRAINT_FIGURES = ["probability", "standardError", "multiplier"] as const;

export function checkedResult(plugin: SolverPlugin, { constraints }: Problem, result: SolverResult): SolverResult {
  const lacking = FIGURES.find((figure) => typeof result?.[figure] !== "number");
  if (lacking) throw blame(plugin, `must give a number as \`${lacking}\` from \`solve\``);
  if (result.policy === undefined) throw blame(plugin, "must give the data of its `policy` from `solve`");
  if (result.constraints?.length !== constraints.length)
    throw blame(plugin, "must give a list of `constraints` from `solve`, with one entry for each of the problem's");
  for (const [index, figures] of result.constraints.entries()) {
    const odd = CONSTRAINT_FIGURES.find((key) => typeof figures?.[key] !== "number" || Number.isNaN(figures[key]));
    if (odd) throw blame(plugin, `gave ${figures?.[odd]} as the \`${odd}\` of "${constraints[index].name}"`);
  }
  return result;
}

export function guardedPolicy(plugin: SolverPlugin, restore: () => Policy): Policy {
  const policy = guarded(plugin, restore);
  if (!policy?.problem || ![policy.start, policy.decide, policy.remember].every((part) => typeof part === "function"))
    throw blame(plugin, "must return `problem`, `start`, `decide` and `remember` from `restore`");
  const { problem, lottery, unit, score, outlook, worth } = policy;
  const safe =
    <Given extends unknown[], Value>(method: (...given: Given) => Value) =>
    (...given: Given): Value =>
      guarded(plugin, () => method.apply(policy, given));
  // These two run in every simulated step, so they make no closure.
  const stepping: Pick<Policy, "decide" | "remember"> = {
    decide(memory, situation) {
      let releases: Orders;
      try {
        releases = policy.decide(memory, situation);
      } catch (error) {
        throw failure(plugin, error, ` in \`decide\` at step ${situation.step}`);
      }
      let sound = releases?.length === problem.dams.length;
      for (let dam = 0; sound && dam < releases.length; dam++)
        sound = typeof releases[dam] === "number" && !Number.isNaN(releases[dam]);
      if (sound) return releases;
      throw blame(plugin, `gave ${releases} at step ${situation.step}, rather than a list of one release for each dam`);
    },
    remember(memory, record) {
      try {
        return policy.remember(memory, record);
      } catch (error) {
        throw failure(plugin, error, ` in \`remember\` at step ${record.step}`);
      }
    },
  };
  return {
    ...policy,
    ...stepping,
    problem,
    start: safe(policy.start),
    ...(lottery && { lottery }),
    ...(unit && { unit }),
    ...(policy.prepare && { prepare: policy.prepare.bind(policy) }),
    ...(score && { score: safe(score) }),
    ...(outlook && { outlook: safe(outlook) }),
    ...(worth && { worth: safe(worth) }),
  };
}
