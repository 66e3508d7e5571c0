import type { Constraint, Criterion, CriterionPlugin, CriterionRule, Registry } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import { refuseAt } from "../faults";
import { blame, contextAt, guarded } from "./blame";
import { finiteOnly } from "./guards";
import { checkedPure } from "./purity";

/** Bounds rest on a weight that is 1 with nothing missed, and never rises with a miss. Each answer is checked, and kept. */
function checkedWeight(
  plugin: CriterionPlugin,
  rule: CriterionRule,
  count: number,
): (held: readonly boolean[]) => number {
  const known = new Map<string, number>();
  const ask = checkedPure(plugin, (held: readonly boolean[], _: undefined) =>
    guarded(plugin, () => rule.weight?.(held) as number),
  );
  function weight(held: readonly boolean[]): number {
    const key = held.join();
    const kept = known.get(key);
    if (kept !== undefined) return kept;
    const value = ask(held, undefined);
    const kinder = held.flatMap((holds, index) => (holds ? [] : ask(held.with(index, true), undefined)));
    if (kinder.length === 0 ? value !== 1 : !(value >= 0 && value <= Math.min(1, ...kinder))) {
      throw blame(
        plugin,
        `gave the weight ${value} for the verdicts [${held.join(", ")}]. A weight is 1 when every constraint holds, and falls or stays with each miss, down to 0`,
      );
    }
    known.set(key, value);
    return value;
  }
  weight(new Array<boolean>(count).fill(true));
  return weight;
}

export function buildCriterion(
  { criterion }: StudyDefinition,
  registry: Registry,
  constraints: readonly Constraint[],
): Criterion {
  const { use, ...options } = criterion ?? { use: "expected" };
  const plugin = registry.find("criterion", use);
  if (!plugin)
    return refuseAt(
      ["criterion"],
      "is missing, and the default, `expected`, is not among the plugins. Add it to the registry.",
    );
  const rule = guarded(plugin, () => plugin.create(options, contextAt(["criterion"])));
  const weight = rule?.weight && checkedWeight(plugin, rule, constraints.length);
  const score = rule?.score && checkedPure(plugin, finiteOnly(plugin, rule.score.bind(rule)));
  const held = constraints.map(() => true);
  const conditional = weight ? held.every((_, index) => weight(held.with(index, false)) === 0) : rule?.conditional;
  for (const constraint of constraints) {
    const shares = guarded(plugin, () => {
      const { earlier, later } = rule.onMiss(constraint);
      return [earlier, later];
    });
    const most = rule.conditional ? 0 : 1;
    if (!shares.every((share) => share >= 0 && share <= most)) {
      throw blame(
        plugin,
        `gave the shares ${shares.join(" and ")} for "${constraint.name}", where each must be ${most ? "from 0 to 1" : "0"}`,
      );
    }
  }
  // A solver that knows nothing of weights takes a conditional criterion by its shares.
  const onMiss: Criterion["onMiss"] = (constraint) =>
    conditional ? { earlier: 0, later: 0 } : rule.onMiss(constraint);
  return { name: use, conditional, onMiss, ...(weight && { weight }), ...(score && { score }) };
}
