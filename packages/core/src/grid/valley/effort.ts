import type { ValleyModel } from "./model";
import type { Effort } from "./recover";

/** A dam with no more releases than this has them all weighed in one pass. */
const FEW_CHOICES = 14;

/**
 * Two plans for each outflow, with a coarse pass and a fine one where there are many releases. On the example valleys,
 * keeping every plan or weighing every release changes the gain by less than its error.
 */
export function usualEffort({ dams }: ValleyModel): Effort {
  const choices = Math.max(
    ...dams.flatMap(({ lattice, steps }) =>
      steps.map(({ turbines, gates }) => Math.min(turbines + gates + 1, lattice.size)),
    ),
  );
  const stride = choices <= FEW_CHOICES ? 1 : Math.round(Math.sqrt(choices / 2.5));
  return { breadth: 2, passes: 2, stride };
}
