import type { Crew } from "../contracts/crew";
import type { Policy, PolicyData } from "../contracts/policy";

export const alone: Crew = {
  async share(_job, inputs, here) {
    const outputs = [];
    for (const [index, input] of inputs.entries()) outputs.push(await here(input, index));
    return outputs;
  },
};

const origins = new WeakMap<Policy, PolicyData>();

/** Notes that the problem's solver restores this very policy from `data`, so that other threads can play it too. */
export function restoredFrom(data: PolicyData, policy: Policy): Policy {
  origins.set(policy, data);
  return policy;
}

export const dataOf = (policy: Policy): PolicyData | undefined => origins.get(policy);
