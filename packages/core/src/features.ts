import type { Problem } from "./problem";

interface FeatureTest {
  /** Completes "The solver cannot handle ...". */
  describe(problem: Problem): string;
  present(problem: Problem): boolean;
}

const FEATURES = {
  valley: {
    describe: ({ dams }) => `a valley of ${dams.length} dams`,
    present: ({ dams }) => dams.length > 1,
  },
  constraints: {
    describe: () => "constraints",
    present: ({ constraints }) => constraints.length > 0,
  },
  "gain-at-stake": {
    describe: ({ criterion }) => `the "${criterion.name}" criterion, which puts gains at stake`,
    present: ({ criterion, constraints }) =>
      constraints.some((constraint) => {
        const { earlier, later } = criterion.onMiss(constraint);
        return earlier !== 1 || later !== 1;
      }),
  },
} satisfies Record<string, FeatureTest>;

/** What a problem may have beyond one dam and a plain expected gain. A solver lists those that it supports. */
export type Feature = keyof typeof FEATURES;

export function hasFeature(problem: Problem, feature: Feature): boolean {
  return FEATURES[feature].present(problem);
}

/** Descriptions of what the problem has and `supported` lacks. */
export function unsupportedFeatures(problem: Problem, supported: readonly Feature[]): string[] {
  return (Object.keys(FEATURES) as Feature[])
    .filter((feature) => !supported.includes(feature) && hasFeature(problem, feature))
    .map((feature) => FEATURES[feature].describe(problem));
}
