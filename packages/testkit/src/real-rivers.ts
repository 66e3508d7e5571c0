import type { DamDefinition, StudyDefinition } from "@headrace/study";
import fc, { type Arbitrary } from "fast-check";

const sometimes = <Value>(arbitrary: Arbitrary<Value>): Arbitrary<Value | undefined> =>
  fc.oneof(fc.constant(undefined), arbitrary);

function withPhysics(dam: DamDefinition, steps: number): Arbitrary<DamDefinition> {
  const head = fc.record({
    use: fc.constant("head"),
    points: fc.constant([
      [0, 1],
      [3, 2.5],
      [5, 3],
    ]),
    at: fc.constantFrom("end", "start", "mean"),
  });
  const power = fc.record({
    use: fc.constant("power"),
    of: fc.constantFrom("release", "storage", "spill"),
    weight: fc.constantFrom(-4, 6),
    exponent: fc.constantFrom(0.5, 1),
  });
  const minimum = fc.array(fc.integer({ min: 0, max: 2 }), { minLength: steps, maxLength: steps });
  return fc
    .tuple(sometimes(head), sometimes(power), sometimes(minimum), fc.constantFrom(0, 7))
    .map(([production = dam.production, gain, min, shortageCost]) => ({
      ...dam,
      production,
      gains: gain && [gain],
      release: { ...dam.release, min },
      shortageCost: min && shortageCost,
    }));
}

export function withRegimes(study: StudyDefinition, stays: readonly number[]): StudyDefinition {
  const { values = {}, weights } = study.inflows;
  const wetter = Object.entries(values).map(([dam, rows]) => [
    dam,
    (rows as number[][]).map((row) => row.map((volume) => volume + 1)),
  ]);
  const transitions = Array.from({ length: study.steps }, (_, step) => {
    const [dry, wet] = [stays[step % stays.length], stays[(step + 1) % stays.length]];
    return [
      [dry, 1 - dry],
      [1 - wet, wet],
    ];
  });
  return {
    ...study,
    regimes: { names: ["dry", "wet"], initial: [0.25, 0.75], transitions },
    inflows: { regimes: { dry: { values, weights }, wet: { values: Object.fromEntries(wetter) } } },
  };
}

/** Gives a study some of what a real river has. Every volume stays on the grid. */
export function withRealFeatures(study: StudyDefinition): Arbitrary<StudyDefinition> {
  return fc
    .tuple(
      fc.tuple(...study.dams.map((dam) => withPhysics(dam, study.steps))),
      sometimes(fc.array(fc.constantFrom(0.25, 0.75, 1), { minLength: 2, maxLength: 3 })),
      sometimes(fc.constant(0.75)),
      sometimes(fc.constant("before-inflow" as const)),
    )
    .map(([dams, stays, discount, decide]) => {
      const changed = {
        ...study,
        dams,
        discount,
        decide,
        prices: { ...study.prices, paired: study.prices.paired && !decide },
      };
      return stays ? withRegimes(changed, stays) : changed;
    });
}
