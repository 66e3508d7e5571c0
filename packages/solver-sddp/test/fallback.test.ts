import { solveStudy } from "@headrace/study";
import { afterEach, expect, test, vi } from "vitest";
import { refusal, solveExample, studyOf } from "../../../test/support";
import { Basis } from "../src/lp/basis";
import * as highs from "../src/lp/highs";

afterEach(() => vi.restoreAllMocks());

test("where no pivots can be proved, HiGHS alone finds the same optimum", async () => {
  vi.spyOn(Basis.prototype, "certify").mockReturnValue(false);
  const { summary } = await solveExample("hydro-valley", "solver.use=sddp");
  expect(summary.objective).toBeCloseTo(838.3333, 3);
  expect(summary.bound).toBeCloseTo(838.3333, 3);
});

test("a programme that HiGHS fails on too is reported with its step and dam", async () => {
  vi.spyOn(Basis.prototype, "certify").mockReturnValue(false);
  vi.spyOn(highs, "solveAfresh").mockReturnValue(false);
  const error = await refusal(() => solveExample("hydro-valley", "solver.use=sddp"));
  expect(error.message).toMatch(/could not solve the programme of step 2, in which "\w+"/);
});

test("volumes from 0.01 to 100,000 hm3 and prices from -1,000 to 20,000 go in one study", async () => {
  const { summary, policy } = await solveStudy(
    studyOf({
      version: 2,
      steps: 3,
      dams: [
        {
          name: "pond",
          storage: { max: 0.01, initial: 0.004 },
          release: { max: 0.02 },
          production: 900,
          downstream: "sea",
        },
        { name: "sea", storage: { max: 1e5, initial: 3e4 }, release: { max: 2e4 }, production: 100 },
      ],
      inflows: { values: { pond: [0.003, 0.001, 0], sea: [0, 0, 0] } },
      prices: { values: [-1000, 30, 20000] },
    }),
  );
  // The sea sells what it can in the last step, and the rest before. The pond keeps all for the last, so the sea can sell that much more before.
  const sea = 100 * (2e4 * 20000 + 1e4 * 30);
  expect(summary.objective - sea).toBeCloseTo(0.008 * (900 * 20000 + 100 * 30), 0);
  expect(policy.decide(0, { step: 1, storage: [0.007, 3e4], inflow: [0.001, 0], price: 30 })[0]).toBe(0);
});
