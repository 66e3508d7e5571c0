import type { Helpers } from "@headrace/kernels";
import type { Crew } from "./contracts/crew";
import type { Policy, PolicyData } from "./contracts/policy";

/** With fewer operations in all, the work is over before a thread would have started. */
const LARGE_WORK = 1e9;

/** For one constraint. */
export const USUAL_SWEEPS = 12;

export const alone: Crew = {
  async share(_job, inputs, here) {
    const outputs = [];
    for (const [index, input] of inputs.entries()) outputs.push(await here(input, index));
    return outputs;
  },
};

export const helpersFor = (crew: Crew | undefined, operations: number): Helpers | undefined =>
  operations > LARGE_WORK ? crew?.helpers : undefined;

/** From `first` up to `end`: one of `pieces` nearly equal parts of `count`. */
export const partOf = (count: number, piece: number, pieces: number): [first: number, end: number] => [
  Math.floor((count * piece) / pieces),
  Math.floor((count * (piece + 1)) / pieces),
];

const origins = new WeakMap<Policy, PolicyData>();

/** Notes that the problem's solver restores this very policy from `data`, so that other threads can play it too. */
export function restoredFrom(data: PolicyData, policy: Policy): Policy {
  origins.set(policy, data);
  return policy;
}

export const dataOf = (policy: Policy): PolicyData | undefined => origins.get(policy);
