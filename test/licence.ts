// Small lakes with rules, and a recursion over every past that shares no code with the solvers.
import fc from "fast-check";

const whole = (min, max) => fc.integer({ min, max });
const table = (min, max) => fc.array(fc.tuple(whole(min, max), whole(min, max)), { minLength: 3, maxLength: 3 });

const lakeOf = (storage, turbines, production, value, inflows, prices) => ({
  version: 2,
  steps: prices.length,
  grid: 1,
  dams: [{ name: "lake", storage, release: { max: turbines }, production, finalValue: { use: "linear", value } }],
  inflows: { values: { lake: inflows } },
  prices: { values: prices },
});

export const smallLakes = fc
  .tuple(whole(3, 5), whole(0, 3), whole(2, 3), whole(0, 8), table(0, 4), table(0, 12))
  .map(([max, initial, turbines, value, inflows, prices]) =>
    lakeOf({ max, initial }, turbines, 1, value, inflows, prices),
  );

/** Six steps, with each inflow raised by `extra`. */
export const lakeWith = (extra = 0) =>
  lakeOf(
    { max: 16, initial: 8 },
    6,
    10,
    300,
    [
      [0, 2, 4],
      [0, 2, 6],
      [2, 4, 8],
      [0, 2, 4],
      [0, 0, 2],
      [0, 2, 4],
    ].map((row) => row.map((inflow) => inflow + extra)),
    [
      [20, 60],
      [20, 60],
      [10, 40],
      [20, 80],
      [20, 70],
      [20, 50],
    ],
  );

export const anyRule = fc.oneof(
  fc.record({ use: fc.constant("level"), min: whole(1, 4), at: fc.constantFrom([1, 2], [2], [1, 3]) }),
  fc.record({ use: fc.constant("flow"), min: whole(1, 3), tolerated: whole(0, 1) }),
  fc.record({ use: fc.constant("ramp"), of: fc.constant("release"), max: whole(0, 1) }),
  fc.record({ use: fc.constant("total"), of: fc.constant("release"), min: whole(3, 7) }),
);

/** By how much the last step of `past` misses a rule, whatever is tolerated. */
export function missOf({ use, min, max, at }, past) {
  const { storage, release, spill } = past.at(-1);
  if (use === "level") return at.includes(past.length) ? Math.max(0, min - storage) : 0;
  if (use === "flow") return Math.max(0, min - release - spill);
  if (use === "ramp") return past.length > 1 ? Math.max(0, Math.abs(release - past.at(-2).release) - max) : 0;
  return past.length === 3 ? Math.max(0, min - past.reduce((sum, step) => sum + step.release, 0)) : 0;
}

const missesIn = (rule, past) => past.filter((_, step) => missOf(rule, past.slice(0, step + 1)) > 0).length;
const counted = (rule, past) => (missesIn(rule, past) > (rule.tolerated ?? 0) ? missOf(rule, past) : 0);

/** The best mean of `score(gain, held)`, a list whose earlier entries come first. */
export function bestOver({ steps, dams: [dam], inflows, prices }, rules, score) {
  const ahead = (a, b) => a.map((each, index) => each - b[index]).find((lead) => Math.abs(lead) > 1e-12) > 0;
  function from(past, before, gain) {
    const step = past.length;
    if (step === steps) {
      const held = rules.map((rule) => missesIn(rule, past) <= (rule.tolerated ?? 0));
      return score(gain + dam.finalValue.value * before, held);
    }
    const outcomes = inflows.values.lake[step].flatMap((inflow) =>
      prices.values[step].map((price) => {
        const options = Array.from({ length: Math.min(dam.release.max, before + inflow) + 1 }, (_, release) => {
          const storage = Math.min(dam.storage.max, before + inflow - release);
          const next = [...past, { release, storage, spill: before + inflow - release - storage }];
          const sum = (weight) => rules.reduce((total, rule) => total + weight(rule) * counted(rule, next), 0);
          return {
            next,
            storage,
            miss: sum(({ hard }) => (hard ? 1 : 0)),
            earned: price * release - sum(({ cost = 0 }) => cost),
          };
        });
        return options
          .filter(({ miss }) => options.every((other) => miss <= other.miss))
          .map(({ next, storage, earned }) => from(next, storage, gain + earned))
          .reduce((best, each) => (ahead(each, best) ? each : best));
      }),
    );
    return outcomes[0].map((_, index) => outcomes.reduce((sum, each) => sum + each[index], 0) / outcomes.length);
  }
  return from([], dam.storage.initial, 0);
}
