import { solveStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyRule, bestOver, smallLakes } from "../../../test/licence";
import { holdsFor, studyOf } from "../../../test/support";

const rule = fc
  .tuple(anyRule, fc.constantFrom({ hard: true }, { cost: 3 }, { cost: 7 }))
  .map(([options, term]) => ({ ...options, ...term }));

test("fines count in the gain, and hard rules limit the decisions, as in a plain recursion", () =>
  holdsFor(
    25,
    fc.tuple(smallLakes, fc.array(rule, { minLength: 1, maxLength: 2 }), fc.integer({ min: 10, max: 60 })),
    async ([lake, constraints, gain]) => {
      const { summary } = await solveStudy(
        studyOf(lake, { constraints, solver: { use: "viability", gain, tolerance: 0 } }),
      );
      const [chance] = bestOver(lake, constraints, (earned, held) => [
        Number(earned >= gain && constraints.every(({ cost }, index) => cost || held[index])),
      ]);
      expect(summary.objective).toBeCloseTo(chance, 5);
    },
  ));
