import { solveStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { studyOf } from "../../../test/support";
import { definitionOf, optimumOf, valleys } from "./whole-tree";

test.each([
  ["the bound and the policy both reach", true],
  ["neither the bound nor the policy passes", false],
])("%s the optimum of the whole scenario tree", (_, wide) =>
  fc.assert(
    fc.asyncProperty(valleys(wide), async (valley) => {
      const optimum = optimumOf(valley);
      const { bound, objective, standardError } = (await solveStudy(studyOf(definitionOf(valley)))).summary;
      const share = (value) => (value - optimum) / Math.max(1, optimum);
      expect(standardError).toBe(0);
      // The whole tree may spill early, which the bound partly rules out.
      expect(share(bound)).toBeGreaterThan((wide ? 0 : share(objective)) - 1e-7);
      expect(share(bound)).toBeLessThan(1e-4);
      expect(share(objective)).toBeLessThan(1e-7);
      if (wide) expect(share(objective)).toBeGreaterThan(-1e-4);
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 12), seed: Number(process.env.FC_SEED ?? 2013), endOnFailure: true },
  ),
);
