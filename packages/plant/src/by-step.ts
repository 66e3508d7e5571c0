import type { PlantContext } from "@headrace/core";

export function byStep(
  given: number | readonly number[],
  option: string,
  { steps, refuse }: PlantContext,
): readonly number[] {
  if (typeof given === "number") return new Array<number>(steps).fill(given);
  if (given.length !== steps)
    refuse(option, `has ${given.length} values for ${steps} steps. Give one a step, or a single number.`);
  return given;
}
