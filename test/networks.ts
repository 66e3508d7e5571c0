// Small random networks: spillways, gates, canals, pumps, withdrawals, delays, blocks and a thermal market.
import fc from "fast-check";

const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((value) => value / 10);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const sometimes = (item) => fc.oneof(fc.constant(undefined), item);
const STEPS = 3;
const delay = fc.constantFrom(0, 0, 0, 0.4, 1, 1.5);
const nameOf = (index) => (index === undefined ? undefined : `d${index}`);

const damAt = (index, count) => {
  const below = index + 1 < count ? fc.integer({ min: index + 1, max: count - 1 }) : fc.constant(undefined);
  return fc
    .record({
      room: fc.oneof(fc.constant(0), tenths(1, 12), tenths(1, 12)),
      filled: tenths(0, 1),
      turbines: tenths(1, 7),
      production: tenths(0, 5),
      kept: tenths(0, 150),
      downstream: below,
      overflow: sometimes(below),
      delay,
    })
    .map(({ room, filled, turbines, kept, downstream, overflow, ...rest }) => ({
      name: nameOf(index),
      storage: { min: 1, max: 1 + room, initial: 1 + filled * room },
      release: { max: turbines },
      gates: 1000,
      finalValue: { use: "linear", value: kept },
      downstream: nameOf(downstream),
      overflow: nameOf(overflow),
      ...rest,
    }));
};

const linkAmong = (count) =>
  fc
    .record({
      from: fc.nat(count - 1),
      to: sometimes(fc.nat(count - 1)),
      max: tenths(1, 5),
      power: tenths(0, 6),
      value: tenths(0, 20),
      demand: sometimes(tenths(1, 400)),
      delay,
    })
    .map(({ from, to, power, demand, ...rest }) => ({
      from: nameOf(from),
      to: to === from ? undefined : nameOf(to),
      production: to < from ? -1 - power : power,
      ...(demand && { min: 1, shortageCost: demand }),
      ...rest,
    }));

export const anyNetwork = fc.integer({ min: 2, max: 4 }).chain((count) =>
  fc
    .record({
      dams: fc.tuple(...Array.from({ length: count }, (_, index) => damAt(index, count))),
      links: fc.array(linkAmong(count), { maxLength: 3 }),
      inflows: list(list(list(tenths(0, 6), 2), STEPS), count),
      prices: list(tenths(-10, 60), STEPS),
      blocks: sometimes(
        fc.constant([
          { share: 0.3, factor: 1.7 },
          { share: 0.7, factor: 0.7 },
        ]),
      ),
      demand: fc.oneof(fc.constant(undefined), fc.constant(undefined), list(tenths(5, 50), STEPS)),
    })
    .map(({ dams, links, inflows, prices, blocks, demand }) =>
      JSON.parse(
        JSON.stringify({
          version: 2,
          steps: STEPS,
          dams,
          links: links.map((link, index) => ({ name: `l${index}`, ...link })),
          inflows: { values: Object.fromEntries(inflows.map((rows, index) => [nameOf(index), rows])) },
          prices: { values: prices, blocks },
          market: demand && {
            use: "thermal",
            demand,
            plants: [
              { max: 12, cost: 45 },
              { max: 9, cost: 20 },
            ],
            deficitCost: 300,
          },
        }),
      ),
    ),
);
