import type { Engine, Policy, PolicyData } from "@headrace/core";

/** One member is a deterministic policy. */
export type ExactData = { members: { weight: number; tables: PolicyData }[] };

interface Drawn {
  member: number;
  memory: unknown;
}

export function restorePolicy(engine: Engine, { members }: ExactData): Policy {
  const policies = members.map(({ tables }) => engine.policy(tables));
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
