import { createWorkspace } from "@headrace/kernels";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { holdsFor } from "../../../test/support";

afterEach(() => vi.unstubAllGlobals());

// Few distinct values, so that ties occur.
const numbers = (length) =>
  fc.array(
    fc.integer({ min: -9, max: 9 }).map((value) => value / 7),
    { minLength: length, maxLength: length },
  );

function run(prefer, [cells, energy, cost, prices, mass]) {
  const { arrays, kernels } = createWorkspace(
    (allocate) => ({
      cells: allocate.f64(cells.map((value, index) => (index > 16 && value < -1 ? -Infinity : value))),
      rows: {
        starts: allocate.i32([0, 19, 18, 17, 3]),
        energy: allocate.f64(energy),
        cost: allocate.f64(cost),
        width: 16,
      },
      outcomes: { prices: allocate.f64(prices), weights: allocate.f64([0.2, 0.3, 0.5]) },
      mass: allocate.f64(mass.map(Math.abs)),
      expected: allocate.f64(16),
      choices: allocate.u16(48),
      gains: allocate.f64(5),
      spread: allocate.f64(35),
    }),
    prefer,
  );
  kernels.chooseReleases(
    arrays.expected,
    arrays.choices,
    arrays.cells,
    arrays.rows,
    arrays.outcomes,
    0.9,
    arrays.gains,
    0,
    16,
  );
  const gain = kernels.spreadMass(arrays.spread, arrays.mass, arrays.choices, arrays.rows, arrays.outcomes);
  kernels.addScaled(arrays.mass, 1, arrays.expected, 2, 0.3, 13);
  return { name: kernels.name, gain, arrays };
}

test("the twins agree bit for bit, ties and impossible cells included", () =>
  holdsFor(100, fc.tuple(numbers(35), numbers(5), numbers(5), numbers(3), numbers(16)), async (inputs) => {
    const simd = run("simd", inputs);
    expect(simd.name).toBe("simd");
    expect({ ...simd, name: "plain" }).toEqual(run("plain", inputs));
  }));

test("the plain twins serve where WebAssembly is missing", async () => {
  vi.resetModules();
  vi.stubGlobal("WebAssembly", undefined);
  const fresh = await import("@headrace/kernels");
  expect(fresh.createWorkspace((allocate) => allocate.f64(8)).kernels.name).toBe("plain");
});
