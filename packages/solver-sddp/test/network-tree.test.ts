import { solveStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyNetwork } from "../../../test/networks";
import { studyOf } from "../../../test/support";
import { networkOptimum } from "./network-tree";

test("on any network, the bound and the policy enclose the optimum of the whole scenario tree", () =>
  fc.assert(
    fc.asyncProperty(anyNetwork, async (definition) => {
      const optimum = networkOptimum(definition);
      const { summary } = await solveStudy(studyOf(definition, { solver: { use: "sddp" } }));
      const share = (value) => (value - optimum) / Math.max(100, Math.abs(optimum));
      expect(summary).toMatchObject({ boundFor: "true-volumes", standardError: 0 });
      expect(share(summary.bound)).toBeGreaterThan(-1e-7);
      expect(share(summary.objective)).toBeLessThan(1e-7);
      expect(share(summary.bound) - share(summary.objective)).toBeLessThan(1.01e-4);
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 40), seed: Number(process.env.FC_SEED ?? 2013), endOnFailure: true },
  ));
