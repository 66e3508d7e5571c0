import type { Engine, Policy, PolicyData } from "@headrace/core";

/** One member is a deterministic policy. `opening` are other tables, which decide its first step. */
export type ExactData = { members: { weight: number; tables: PolicyData; opening?: PolicyData }[] };

interface Drawn {
  member: number;
  memory: unknown;
}

/** An engine's policies all remember alike, so one can take over from another. */
function opened(first: Policy, later: Policy): Policy {
  const at = (step: number): Policy => (step === 0 ? first : later);
  return {
    ...later,
    decide: (memory, situation) => at(situation.step).decide(memory, situation),
    outlook: (memory, record) => at(record.step).outlook?.(memory, record) ?? 0,
  };
}

export function restorePolicy(engine: Engine, { members }: ExactData): Policy {
  const policies = members.map(({ tables, opening }) =>
    opening ? opened(engine.policy(opening), engine.policy(tables)) : engine.policy(tables),
  );
  if (policies.length === 1) return policies[0];
  const lottery: Policy<Drawn> = {
    problem: policies[0].problem,
    lottery: members.map(({ weight }) => weight),
    start(instant, member) {
      const memory = policies[member].start(instant, 0);
      return memory === undefined ? undefined : { member, memory };
    },
    decide: ({ member, memory }, situation) => policies[member].decide(memory, situation),
    remember: ({ member, memory }, record) => ({ member, memory: policies[member].remember(memory, record) }),
    outlook: ({ member, memory }, record) => policies[member].outlook?.(memory, record) ?? 0,
    worth: (instant, storage, regime) =>
      members.reduce(
        (sum, { weight }, member) => sum + weight * (policies[member].worth?.(instant, storage, regime) ?? 0),
        0,
      ),
  };
  return lottery;
}
