// Every built-in plugin passes the suite that other people's plugins are given.
import { standardPlugins } from "@headrace/preset";
import { checkPlugin } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";

const level = fc.integer({ min: 1, max: 4 });
const flows = fc.constantFrom("outflow", "release");
const rising = [
  [0, 1],
  [2, 4],
  [6, 5],
];

const OPTIONS = {
  "constraint tourist": fc.record({ min: level }),
  "constraint maintenance": fc.record({ max: level }),
  "constraint ecological": fc.record({
    spawning: fc.record({ at: fc.constantFrom([0], [1], [0, 1]), max: fc.integer({ min: 2, max: 5 }) }),
    hatching: fc.record({ at: fc.constantFrom([2], [2, 3]), min: fc.constantFrom(1, 3, "spawning") }),
  }),
  "constraint level": fc.oneof(fc.record({ min: level }), fc.record({ max: level, tolerated: fc.constantFrom(0, 1) })),
  "constraint flow": fc.oneof(
    fc.record({ min: level, of: flows }),
    fc.record({ max: level }),
    fc.constant({ share: 0.5 }),
  ),
  "constraint ramp": fc.record({ max: fc.constantFrom(1, 2), of: fc.constantFrom("outflow", "release", "storage") }),
  "constraint total": fc.oneof(fc.record({ min: level, of: flows }), fc.record({ max: level, of: flows })),
  "constraint energy": fc.record({ min: level }),
  "market price": {},
  "market thermal": { demand: 6, plants: [{ max: 3, cost: 5 }], deficitCost: 20 },
  "criterion expected": {},
  "criterion compliant-gain": {},
  "criterion conditional-gain": {},
  "criterion staged-gain": {},
  "production curve": { points: rising },
  "production head": fc.record({ points: fc.constant(rising), at: fc.constantFrom("end", "start", "mean") }),
  "gain power": fc.record({
    of: fc.constantFrom("release", "storage", "spill"),
    weight: fc.constantFrom(-4, [6, 0, 2]),
    exponent: fc.constantFrom(0.5, 2),
  }),
  "evaporation surface": [
    { depth: [0, 250, 100], area: rising },
    {
      depth: [1000, 0, 1000],
      area: [
        [0, 1],
        [6, 1],
      ],
    },
  ],
  "final-value shortfall": fc.record({ target: level, weight: level }),
  "final-value linear": fc.record({ value: fc.integer({ min: -5, max: 40 }) }),
  "final-value table": { points: rising },
  "final-value repeating": {},
  "risk cvar": fc.record({ weight: fc.constantFrom(0, 0.4, 1), worst: fc.constantFrom(0.1, 0.66, 1) }),
  "memory normal-scores": [{}, { regimes: 3 }],
  "information constant": {},
  "information wetness": {},
  "information inflow": {},
  "information storage": {},
  "solver exact": fc.record({ randomize: fc.boolean(), kernel: fc.constantFrom("simd", "plain") }),
  "solver dadp": fc.record({ window: fc.constantFrom(1, 2) }),
  "solver sddp": { gap: 0.01 },
  "solver milestones": {},
  "solver viability": fc.oneof(
    fc.record({ gain: fc.integer({ min: -30, max: 90 }).map((gain) => gain + 0.013) }),
    fc.record({ probability: fc.constantFrom(0.3, 0.9) }),
  ),
};

const named = standardPlugins.map((plugin) => [`${plugin.kind} ${plugin.name}`, plugin]);

test("every standard plugin has a case", () => {
  expect(named.map(([name]) => name).sort()).toEqual(Object.keys(OPTIONS).sort());
});

test.each(named)("the %s conforms", async (name, plugin) => {
  const [runs, seed] = [Number(process.env.FC_RUNS ?? 3), Number(process.env.FC_SEED ?? 2013)];
  await expect(checkPlugin(plugin, { options: OPTIONS[name], runs, seed })).resolves.toBeUndefined();
});
