import fc from "fast-check";
import { expect, test } from "vitest";
import { curveOf } from "../src/curve";
import { ownWater, supplyOf } from "../src/stage/supply";

const seeded = { numRuns: 60, seed: 2013 };
const within = (min, max) => fc.double({ min, max, noNaN: true });
const shares = Array.from({ length: 41 }, (_, index) => index / 40);

function heightOf({ nodes, at }, price, volume) {
  const { offset, slopes } = at(price);
  let [height, left] = [offset, volume - nodes[0]];
  for (const [piece, slope] of slopes.entries()) {
    const width = nodes[piece + 1] - nodes[piece];
    height += slope * Math.max(0, Math.min(width, left));
    left -= width;
  }
  return height;
}

test("straight pieces lie on or above a gain at any price, and near it where it is concave", () => {
  fc.assert(
    fc.property(within(0.3, 2.5), within(0, 5), within(-100, 100), within(1, 80), (exponent, wear, price, to) => {
      const terms = [
        { at: (volume) => volume ** exponent, breaks: [], priced: true },
        { at: (volume) => -wear * volume ** 2, breaks: [], parabola: true },
      ];
      const curve = curveOf(terms, { from: 0, to }, 100, 5);
      for (const volume of shares.map((share) => share * to)) {
        const excess = heightOf(curve, price, volume) - (price * volume ** exponent - wear * volume ** 2);
        expect(excess).toBeGreaterThan(-1e-6);
        if (price >= 0 && exponent <= 1) expect(excess).toBeLessThan(10.1);
      }
    }),
    seeded,
  );
});

test("a lake's supply is never under its true water, and its leak reaches down to that water", () => {
  fc.assert(
    fc.property(within(0.4, 2), within(0, 0.3), within(-6, 6), within(0, 5), (exponent, depth, inflow, floor) => {
      const evaporation = (storage) => depth * 20 * (storage / 20) ** exponent;
      const dam = { storage: { min: [floor], max: [20] }, evaporation, shapes: { evaporation: { of: "storage" } } };
      const { base, slope, leak } = supplyOf(dam, 0, inflow);
      for (const storage of shares.map((share) => floor + share * (20 - floor))) {
        expect(base + slope * storage).toBeGreaterThan(ownWater(dam, 0, storage, inflow) - 1e-9);
        expect(base + slope * storage - leak).toBeLessThan(storage - evaporation(storage) + inflow + 1e-9);
      }
    }),
    seeded,
  );
});
