// A memory plugin is fitted to made-up records with gaps, ties and dry months. The study checks the chain itself.
import type { StudyDefinition, Use } from "@headrace/study";
import fc, { type Arbitrary } from "fast-check";
import { checkRepeatable } from "./purity";
import { Breach } from "./rules";
import { checkSolution, solveIfFeasible, studyOf } from "./solution";
import type { Trial } from "./trial";

type RecordDefinition = NonNullable<StudyDefinition["prices"]["record"]>;

const STEPS = 2;
const CALENDAR = { start: "2030-04-01", step: "month" } as const;

function records(years: number): Arbitrary<RecordDefinition> {
  const volume = fc.oneof({ weight: 30, arbitrary: fc.integer({ min: 0, max: 6 }) }, fc.constant(null));
  const row = fc.array(volume, { minLength: STEPS + 1, maxLength: STEPS + 1 });
  return fc.array(row, { minLength: years, maxLength: years }).map((rows) => ({
    file: "made-up.csv",
    table: { ...CALENDAR, years: Object.fromEntries(rows.map((each, index) => [1990 + index, each])) },
  }));
}

export function memoryTrial(uses: Arbitrary<Use>): Trial {
  const shapes = fc.record({ years: fc.integer({ min: 15, max: 30 }), dams: fc.integer({ min: 1, max: 2 }) });
  const studies = shapes
    .chain(({ years, dams }) => fc.tuple(fc.array(records(years), { minLength: dams, maxLength: dams }), uses))
    .map(
      ([recorded, memory]): StudyDefinition => ({
        version: 2,
        steps: STEPS,
        calendar: CALENDAR,
        grid: 1,
        dams: recorded.map((_, index) => ({
          name: `dam${index}`,
          storage: { max: 4, initial: 2 },
          release: { max: 3 },
          production: 1 + index,
          downstream: index > 0 ? "dam0" : undefined,
        })),
        inflows: { records: Object.fromEntries(recorded.map((record, index) => [`dam${index}`, record])), memory },
        prices: { values: [5, 9] },
      }),
    );
  return {
    subject: "a record",
    studies,
    share: 1,
    async check(definition, registry) {
      const both = [definition, definition].map((each) => studyOf(each, registry));
      checkRepeatable(both, "The fit", ["the same record"], ({ problem }) => [problem.regimes, problem.outcomes]);
      const solved = await solveIfFeasible(both[0]);
      if (!solved) throw new Breach("results", "A study without constraints was called infeasible.");
      await checkSolution(solved);
    },
  };
}
