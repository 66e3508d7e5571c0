import fc from "fast-check";
import { expect, test } from "vitest";
import { fine, openEnded, straight } from "../src/curve";
import { Basis } from "../src/lp/basis";
import { Form } from "../src/lp/form";
import { solveAfresh } from "../src/lp/highs";
import { loadHighs } from "../src/lp/load";

await loadHighs();

// Small whole numbers make ties, which are what a simplex method trips on.
const whole = (min, max) => fc.integer({ min, max });
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const programmes = fc.tuple(whole(1, 7), whole(1, 7)).chain(([columns, rows]) =>
  fc.record({
    columns: list(
      fc.record({ slopes: fc.array(whole(-4, 4), { minLength: 1, maxLength: 4 }), open: fc.boolean() }),
      columns,
    ),
    rows: list(fc.record({ weights: list(whole(-2, 2), columns), rate: whole(0, 6) }), rows),
    questions: list(fc.record({ price: whole(0, 3), shifts: list(whole(0, 5), rows) }), 6),
  }),
);

/** With every column at 0 each row is within its limit, so there is always an optimum. */
function formOf({ columns, rows }) {
  const form = new Form(1);
  for (const { slopes, open } of columns) {
    const falling = slopes.toSorted((a, b) => b - a);
    const curve = {
      nodes: [0, ...falling.map((_, piece) => piece + 1)],
      at: (price) => ({ offset: 1, slopes: falling.map((slope) => slope * price) }),
    };
    form.add(1, open ? openEnded(curve, 0.5) : curve);
  }
  for (const { weights, rate } of rows)
    form.add(1, rate > 3 ? straight(0, Infinity) : fine(2, rate), [...weights.entries()]);
  return form;
}

test("pivots from the last basis reach the optimum that HiGHS finds from nothing, and prove it", () => {
  fc.assert(
    fc.property(programmes, (programme) => {
      const form = formOf(programme);
      const carried = new Basis(form, 0);
      carried.objective = form.objectiveAt(1);
      carried.adopt(form.rows.map(Boolean), carried.values);
      for (const { price, shifts } of programme.questions) {
        const fresh = new Basis(form, 0);
        fresh.objective = form.objectiveAt(price);
        for (const basis of [carried, fresh]) basis.shifts.set(shifts, programme.columns.length);
        expect(solveAfresh(fresh)).toBe(true);
        carried.reprice(fresh.objective);
        const proved = () => {
          carried.refresh();
          return carried.restore() && carried.certify();
        };
        expect(proved() || proved()).toBe(true);
        expect(carried.gain).toBeCloseTo(fresh.gain, 7);
      }
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 150), seed: 2013 },
  );
});

test("both give the worth of a shift, and a tableau that has gone wrong proves nothing", () => {
  const form = new Form(1);
  const release = form.add(1, straight(0, 9, 5));
  const storage = form.add(1, straight(0, 9, 2), [[release, -1]]);
  const basis = new Basis(form, 0);
  basis.objective = form.objectiveAt(1);
  basis.shifts[storage] = 4;
  solveAfresh(basis);
  expect([basis.gain, basis.duals[storage]]).toEqual([20, 5]);
  basis.refresh();
  expect([basis.restore(), basis.certify(), basis.duals[storage]]).toEqual([true, true, 5]);
  basis.tableau.entries[0] *= 1.001;
  basis.refresh();
  expect(basis.certify()).toBe(false);
});
