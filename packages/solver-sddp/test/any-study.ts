// Small valleys in whole numbers, each with a random choice of everything that a study may have.
import fc from "fast-check";

const whole = (min, max) => fc.integer({ min, max });
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const sometimes = (item) => fc.oneof({ weight: 3, arbitrary: fc.constant({}) }, { weight: 1, arbitrary: item });
const merged = (...parts) => fc.tuple(...parts).map((each) => Object.assign({}, ...each));
const STEPS = 3;

const dam = whole(3, 8).chain((max) =>
  merged(
    fc.record({
      storage: merged(
        fc.record({ max: fc.constant(max), initial: whole(2, max) }),
        sometimes(fc.record({ min: list(whole(0, 2), STEPS) })),
      ),
      release: merged(fc.record({ max: whole(2, 6) }), sometimes(fc.record({ min: whole(1, 2) }))),
      production: whole(1, 5),
      finalValue: fc.record({ use: fc.constant("linear"), value: whole(0, 150) }),
    }),
    sometimes(fc.record({ shortageCost: whole(1, 900) })),
    sometimes(fc.record({ wearCost: whole(1, 9) })),
    sometimes(fc.record({ arrivalCost: whole(1, 4) })),
    sometimes(fc.record({ evaporation: fc.constant(1) })),
    sometimes(fc.record({ gains: fc.constant([{ use: "power", of: "storage", weight: 30, exponent: 0.5 }]) })),
    sometimes(
      fc.record({
        production: fc.record({
          use: fc.constant("head"),
          at: fc.constantFrom("start", "mean", "end"),
          points: fc.constant([
            [0, 3],
            [8, 3.6],
          ]),
        }),
      }),
    ),
  ),
);

export const anyStudy = fc
  .tuple(
    fc.array(fc.tuple(dam, list(list(whole(0, 4), 2), STEPS)), { minLength: 1, maxLength: 3 }),
    list(whole(5, 60), STEPS),
    merged(
      sometimes(fc.constant({ decide: "before-inflow" })),
      sometimes(fc.constant({ discount: 0.9 })),
      sometimes(fc.constant({ risk: { use: "cvar", weight: 0.6, worst: 0.4 } })),
    ),
  )
  .map(([dams, prices, rest]) => ({
    version: 2,
    steps: STEPS,
    dams: dams.map(([given], index) => ({
      name: `d${index}`,
      ...given,
      ...(index + 1 < dams.length && { downstream: `d${index + 1}` }),
    })),
    inflows: { values: Object.fromEntries(dams.map(([, inflows], index) => [`d${index}`, inflows])) },
    prices: { values: prices },
    ...rest,
  }));
