import type { Crew, Policy } from "@headrace/core";
import { alone, dataOf } from "@headrace/core/tables";

type Share = <Input, Output>(
  inputs: readonly Input[],
  here: (input: Input) => Output | Promise<Output>,
) => Promise<Output[]>;

/** Other threads can play a policy only if they can restore it. */
export function shareYears(name: "simulate" | "measure", policy: Policy, crew: Crew = alone): Share {
  const job = { name, problem: policy.problem, data: dataOf(policy) };
  return (inputs, here) => (job.data === undefined ? alone : crew).share(job, inputs, here);
}
