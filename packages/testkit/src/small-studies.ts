import type { ConstraintDefinition, DamDefinition, StudyDefinition } from "@headrace/study";
import fc, { type Arbitrary } from "fast-check";
import { withRealFeatures } from "./real-rivers";

export interface SmallStudyOptions {
  /** Dams in a random tree; 1 by default. */
  dams?: number;
  /** 3 by default. Brute force slows by a factor of about 15 with each. */
  steps?: number;
  /** Makes a constraint's `use` and options. Levels from 0 to 6 hm3 are in play. `probability` and `dam` are added. */
  constraint?: Arbitrary<ConstraintDefinition>;
  /** The most constraints; 2 by default. */
  constraints?: number;
  /** Adds, at random: head, gain terms, minimum releases, regimes, a discount, and deciding before the inflow. */
  real?: boolean;
}

const whole = (min: number, max: number): Arbitrary<number> => fc.integer({ min, max });
const list = <Item>(item: Arbitrary<Item>, length: number): Arbitrary<Item[]> =>
  fc.array(item, { minLength: length, maxLength: length });

function smallDam(index: number, dams: number, steps: number): Arbitrary<DamDefinition> {
  const seasonal = (min: number, max: number): Arbitrary<number | number[]> =>
    fc.oneof(whole(min, max), list(whole(min, max), steps));
  const storage = fc.oneof(
    { weight: 5, arbitrary: fc.record({ min: seasonal(0, 1), max: seasonal(3, 5), initial: whole(1, 3) }) },
    { weight: dams > 1 ? 1 : 0, arbitrary: fc.constant({ min: 2, max: 2, initial: 2 }) },
  );
  const curve = list(whole(0, 9), 2).map(([low, high]) => ({
    use: "curve",
    points: [
      [1, low],
      [3, high],
    ],
  }));
  return fc.record({
    name: fc.constant(`dam${index}`),
    storage,
    release: fc.record({ max: fc.oneof(whole(1, dams > 1 ? 2 : 3), list(whole(0, 2), steps)) }),
    production: fc.oneof(whole(1, 4), curve),
    wearCost: fc.constantFrom(0, 0.5, 3),
    arrivalCost: fc.constantFrom(0, 0.25, 1),
    finalValue: fc.record({ use: fc.constant("shortfall"), target: whole(0, 4), weight: whole(0, 6) }),
    downstream: index > 0 ? whole(0, index - 1).map((below) => `dam${below}`) : fc.constant(undefined),
  });
}

/**
 * Studies small enough for `bruteForce`, with every volume on a grid of 1 hm3. They have seasonal bounds, outages,
 * negative prices and inflows, and paired outcomes, and they need the plugins of `@headrace/plant`.
 */
export function smallStudies({
  dams = 1,
  steps = 3,
  constraint,
  constraints = 2,
  real = false,
}: SmallStudyOptions = {}): Arbitrary<StudyDefinition> {
  const names = Array.from({ length: dams }, (_, index) => `dam${index}`);
  const table = (min: number, max: number): Arbitrary<number[][]> => list(list(whole(min, max), 2), steps);
  const placed = (given: Arbitrary<ConstraintDefinition>): Arbitrary<ConstraintDefinition> =>
    fc
      .tuple(given, fc.constantFrom(...names), fc.constantFrom(0.3, 0.55, 0.7, 0.9, 1))
      .map(([options, dam, probability]) => ({ ...options, dam, probability }));
  const plain: Arbitrary<StudyDefinition> = fc.record({
    version: fc.constant(1 as const),
    steps: fc.constant(steps),
    grid: fc.constant(1),
    dams: fc.tuple(...names.map((_, index) => smallDam(index, dams, steps))),
    inflows: fc.record({
      values: fc.record(Object.fromEntries(names.map((name) => [name, fc.oneof(table(0, 3), table(-1, 4))]))),
      weights: list(fc.constantFrom([0.5, 0.5], [0.25, 0.75], [0.9, 0.1]), steps).map((rows) =>
        rows.map((row) => [...row]),
      ),
    }),
    prices: fc.record({ values: table(-3, 20), paired: dams > 1 ? fc.constant(true) : fc.boolean() }),
    constraints: constraint ? fc.array(placed(constraint), { minLength: 1, maxLength: constraints }) : fc.constant([]),
  });
  return real ? plain.chain(withRealFeatures) : plain;
}
