import { HeadraceError, latticeOf, type Policy, type RunControl, storageAt } from "@headrace/core";
import { dated } from "./dates";
import { resolutionOf } from "./resolution";
import { simulate } from "./simulate";

const TYPICAL_YEARS = 200;

export interface WaterValue {
  dam: string;
  step: number;
  /** Of the start of the step. */
  date?: string;
  /** The name of the regime of the step before. */
  regime?: string;
  /** At the start of the step, in hm3. */
  storage: number;
  /** What one more hm3 adds to the policy's outlook, in its `unit` per hm3. Money is that of the step, with no discount. */
  value: number;
}

/** The slope of `worth` along one dam's storage: over the next grid step, or the last one if the lake is full. */
function slopeOf(
  policy: Policy,
  instant: number,
  storage: readonly number[],
  dam: number,
  regime?: number,
): number | undefined {
  const { problem } = policy;
  const grid = resolutionOf(policy, dam);
  const lattice = latticeOf(problem.dams[dam], grid);
  if (!policy.worth || lattice.size < 2) return undefined;
  const low = Math.min(storage[dam], storageAt(lattice, lattice.size - 2));
  const gained =
    policy.worth(instant, storage.with(dam, low + grid), regime) -
    policy.worth(instant, storage.with(dam, low), regime);
  return gained / grid / (policy.unit === "probability" ? 1 : (problem.discounts?.[instant] ?? 1));
}

/**
 * Water values by dam, step, regime and storage, while no constraint has been missed. They include what the water does for
 * the constraints. In a valley the other dams stand at their median storage. A run-of-river plant has none.
 */
export async function waterValues(policy: Policy, control: RunControl = {}): Promise<WaterValue[]> {
  const { problem } = policy;
  if (!policy.worth)
    throw new HeadraceError("invalid", "This policy's solver gives no water values. Solve with `exact`.");
  const typical =
    problem.dams.length > 1 ? await simulate(policy, { ...control, scenarios: TYPICAL_YEARS }) : undefined;
  const regimes = problem.regimes?.names.map((regime, index) => ({ index, named: { regime } })) ?? [
    { index: undefined, named: {} },
  ];
  const rows: WaterValue[] = [];
  for (const dam of problem.dams.keys()) {
    const lattice = latticeOf(problem.dams[dam], resolutionOf(policy, dam));
    const capacity = Math.max(...problem.dams[dam].storage.max);
    for (let step = problem.firstStep ?? 0; step < problem.steps; step++) {
      const others = typical?.dams.map(({ storage }) => storage[step].p50) ?? [0];
      for (const { index, named } of regimes) {
        const place = { dam: problem.dams[dam].name, step, ...dated(problem, step), ...named };
        for (let node = 0; node < lattice.size; node++) {
          const storage = Math.min(capacity, storageAt(lattice, node));
          const value = slopeOf(policy, step, others.with(dam, storage), dam, index);
          if (value !== undefined) rows.push({ ...place, storage, value });
        }
      }
    }
  }
  return rows;
}
