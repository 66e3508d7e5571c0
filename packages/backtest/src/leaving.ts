// A carried year has no final value, so its plan must leave as much water as the policy did.
import { createRiver, type Dam, type Problem } from "@headrace/core";
import type { Play } from "@headrace/simulator";
import { fineOf } from "./fines";

/** Of a lake's size. A storage that is aimed at is reached but for rounding. */
const ROUNDING = 1e-8;

const valuing = (problem: Problem, worth: (dam: Dam, index: number) => Partial<Dam>): Problem => ({
  ...problem,
  endless: undefined,
  dams: problem.dams.map((dam, index) => ({ ...dam, ...worth(dam, index) })),
});

/** `problem` fines what `leaves` forbids, so its optimum is no less than that of the plans that `leaves` allows. */
export function leaving(
  given: Problem,
  play: Play,
  end: readonly number[],
): { problem: Problem; leaves(volumes: readonly number[]): boolean } {
  const undiscounted = { ...given, discounts: undefined };
  // What a final value would see of each lake, with the water that is heading for it.
  const counts = given.dams.map(
    (_, own) =>
      createRiver(valuing(undiscounted, (_, dam) => ({ finalValue: (storage) => (dam === own ? storage : 0) })))
        .finalValue,
  );
  const least = counts.map((count) => count(end));
  const sizes = given.dams.map(({ storage }) => Math.max(1, ...storage.max));
  const fine = fineOf(play);
  return {
    problem: valuing(given, ({ shapes }, dam) => ({
      finalValue: (storage) => -fine * Math.max(0, least[dam] - storage),
      shapes: { ...shapes, finalValue: { of: "storage", breaks: [least[dam]] } },
    })),
    leaves: (volumes) => counts.every((count, dam) => count(volumes) >= least[dam] - ROUNDING * sizes[dam]),
  };
}
