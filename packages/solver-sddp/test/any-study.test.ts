import { solveStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { studyOf } from "../../../test/support";
import { anyStudy } from "./any-study";

test("whatever a study has, the bound is over the optimum of its grid, and the policy is near that optimum", () =>
  fc.assert(
    fc.asyncProperty(anyStudy, async (definition) => {
      const gridded = (await solveStudy(studyOf(definition, { grid: 1, solver: { use: "exact" } }))).summary.objective;
      const { summary } = await solveStudy(studyOf(definition, { solver: { use: "sddp" } }));
      expect(summary).toMatchObject({ boundFor: "true-volumes", standardError: 0 });
      expect(summary.bound).toBeGreaterThan(Math.max(gridded, summary.objective) - 1e-7 * Math.abs(gridded));
      // These lakes lose up to a third to evaporation in a step, which makes their worth far from concave.
      const loss = definition.dams.some(({ evaporation }) => evaporation) ? 0.02 : 0.005;
      expect(summary.objective).toBeGreaterThan(gridded - loss * Math.abs(gridded));
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 30), seed: Number(process.env.FC_SEED ?? 2013), endOnFailure: true },
  ));
