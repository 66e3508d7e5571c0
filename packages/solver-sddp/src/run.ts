import type { Checkpoint, Crew, Iteration, PolicyData, Problem } from "@headrace/core";

/** What one solve has in common, over all its rounds of training. */
export interface Run {
  problem: Problem;
  seed: number;
  checkpoint: Checkpoint;
  crew?: Crew;
  history: Iteration[];
  /** The iterations that the user's limits leave. Time is turned into iterations at the pace so far. */
  left(): number;
  /** The next stream of the seed that no iteration has used. */
  stream: number;
}

/** Streams are numbered by their use, and then counted up in strides, so that no two uses share one. */
export const STREAMS = { training: 0, trial: 1, tuning: 2, fresh: 3, stride: 4 };

/** Does a job's inputs on this thread and on any others. */
export async function share<Input, Output>(
  { problem, crew }: Run,
  name: "train" | "play",
  data: PolicyData,
  inputs: readonly Input[],
  here: (input: Input) => Promise<Output>,
): Promise<Output[]> {
  if (crew) return crew.share({ name, problem, data }, inputs, here);
  const outputs: Output[] = [];
  for (const input of inputs) outputs.push(await here(input));
  return outputs;
}
