// An oracle that shares no code with the solver: one linear programme with a node for every history of the year.
import fc from "fast-check";
import load from "highs";

const hundredths = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });

/** Trees of two to four dams. With `wide` turbines no lake gains by spilling early, so the programme is exact. */
export const valleys = (wide) =>
  fc.tuple(fc.integer({ min: 2, max: 4 }), fc.integer({ min: 2, max: 4 })).chain(([count, steps]) =>
    fc.record({
      prices: list(list(hundredths(wide ? 1 : -20, 90), 2), steps),
      dams: list(
        fc.record({
          size: fc.constantFrom(0.01, 1, 1, 300),
          room: hundredths(1, 9),
          share: hundredths(0, 1),
          knee: hundredths(1, 4),
          turbines: wide ? fc.constant(Infinity) : hundredths(5, 7),
          rate: hundredths(1, 5),
          kept: hundredths(0, 60),
          reach: fc.integer({ min: 1, max: 3 }),
          inflows: list(list(hundredths(0, 6), 2), steps),
        }),
        count,
      ).map((dams) =>
        dams.map(({ size, room, share, knee, turbines, rate, kept, reach, inflows }, index) => ({
          name: `dam${index}`,
          max: size * room,
          initial: size * room * share,
          turbines: Math.min(20_000, size * turbines),
          // Past the knee a turbine makes half as much. At a negative price that would not be concave.
          knee: wide ? size * knee : undefined,
          rate,
          kept,
          below: index < count - 1 ? Math.min(count - 1, index + reach) : undefined,
          inflows: inflows.map((row) => row.map((volume) => size * volume)),
        })),
      ),
    }),
  );

export const definitionOf = ({ dams, prices }) => ({
  version: 2,
  steps: prices.length,
  dams: dams.map(({ name, max, initial, turbines, knee, rate, kept, below }) => ({
    name,
    storage: { max, initial },
    release: { max: turbines },
    production: knee
      ? {
          use: "curve",
          points: [
            [0, 0],
            [knee, rate * knee],
            [turbines, (rate * (knee + turbines)) / 2],
          ],
        }
      : rate,
    finalValue: { use: "linear", value: kept },
    ...(below && { downstream: dams[below].name }),
  })),
  inflows: { values: Object.fromEntries(dams.map(({ name, inflows }) => [name, inflows])) },
  prices: { values: prices },
  solver: { use: "sddp" },
});

const highs = await load();

export function optimumOf({ dams, prices }) {
  const [gains, rows, bounds] = [[], [], []];
  const signed = (factor, name) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)} ${name}`;
  const visit = (step, parent, chance) => {
    for (const way of [0, 1, 2, 3]) {
      const [node, price, weight] = [`${parent}_${way}`, prices[step][way >> 1], chance / 4];
      for (const [index, { max, initial, turbines, knee = turbines, rate, kept, inflows }] of dams.entries()) {
        const [x, u, v] = ["x", "u", "v"].map((letter) => `${letter}${index}${node}`);
        const leaving = (dam, sign) => ["u", "v", "s"].map((letter) => `${sign} ${letter}${dam}${node}`).join(" ");
        const arriving = dams.flatMap(({ below }, other) => (below === index ? [leaving(other, "-")] : [])).join(" ");
        const side = inflows[step][way & 1] + (step === 0 ? initial : 0);
        rows.push(`${x} ${leaving(index, "+")} ${arriving} ${step > 0 ? `- x${index}${parent}` : ""} = ${side}`);
        bounds.push(`0 <= ${x} <= ${max}`, `0 <= ${u} <= ${knee}`, `0 <= ${v} <= ${turbines - knee}`);
        gains.push(signed(weight * price * rate, u), signed((weight * price * rate) / 2, v));
        if (step === prices.length - 1) gains.push(signed(weight * kept, x));
      }
      if (step < prices.length - 1) visit(step + 1, node, weight);
    }
  };
  visit(0, "", 1);
  const text = [
    "Maximize",
    ...gains,
    "Subject To",
    ...rows.map((row, at) => `r${at}: ${row}`),
    "Bounds",
    ...bounds,
    "End",
  ];
  const { Status, ObjectiveValue } = highs.solve(text.join("\n"), { output_flag: false });
  if (Status !== "Optimal") throw new Error(`The whole tree is ${Status}.`);
  return ObjectiveValue;
}
