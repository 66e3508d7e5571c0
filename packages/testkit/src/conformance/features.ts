import type { Feature } from "@headrace/core";
import type { ConstraintDefinition, DamDefinition, StudyDefinition } from "@headrace/study";
import fc, { type Arbitrary } from "fast-check";
import { UNJUDGED } from "../brute-force";
import { withRegimes } from "../real-rivers";
import { smallStudies } from "../small-studies";
import { inflowFine, SCORING } from "./stand-ins";

type Change = (study: StudyDefinition) => StudyDefinition;

export const withDams = (study: StudyDefinition, changes: Partial<DamDefinition>): StudyDefinition => ({
  ...study,
  dams: study.dams.map((dam) => ({ ...dam, ...changes })),
});

/** Fixed levels, which any solver of constraints can read. */
export function levels(steps: number): Arbitrary<ConstraintDefinition> {
  const at = fc.uniqueArray(fc.integer({ min: 1, max: steps }), { minLength: 1, maxLength: 2 });
  return fc.oneof(
    fc.record({ use: fc.constant("tourist"), min: fc.integer({ min: 1, max: 3 }), at }),
    fc.record({ use: fc.constant("maintenance"), max: fc.integer({ min: 2, max: 4 }), at }),
  );
}

const HEAD = [
  [0, 1],
  [3, 2.5],
  [5, 3],
];

/** Shares and factors. */
const BLOCKS = [
  [
    { share: 0.25, factor: 1.6 },
    { share: 0.75, factor: 0.8 },
  ],
  [
    { share: 0.5, factor: 0.25 },
    { share: 0.25, factor: 3 },
    { share: 0.25, factor: 0.5 },
  ],
];

/**
 * The river's split is the best one only for a concave production, and the test kit's model does not follow arrivals
 * block by block. So curves are made straight, and a plant below another dam is given a lake.
 */
function forBlocks(dam: DamDefinition, _: number, dams: readonly DamDefinition[]): DamDefinition {
  const fed = dams.some(({ downstream }) => downstream === dam.name);
  const bends = typeof dam.production === "object" && "use" in dam.production && dam.production.use === "curve";
  return {
    ...dam,
    ...(bends && { production: 2 }),
    ...(fed && dam.storage.min === dam.storage.max && { storage: { ...dam.storage, min: 1 } }),
  };
}

type Judged = Exclude<Feature, (typeof UNJUDGED)[number]>;

/** In the order in which they are applied. Dams and constraints come with the study itself. */
const CHANGES: Record<Judged, Arbitrary<Change>> = {
  valley: fc.constant((study) => study),
  constraints: fc.constant((study) => study),
  "rule-costs": fc.constantFrom(3, 40).map((cost) => (study) => ({
    ...study,
    constraints: study.constraints?.map(({ probability: _, ...rule }) => ({ ...rule, cost })),
  })),
  "joint-rules": fc.integer({ min: 2, max: 6 }).map((min) => (study) => ({
    ...study,
    constraints: study.constraints?.map(({ dam: _dam, max: _max, ...rule }) => ({
      ...rule,
      use: "level",
      min,
      dams: study.dams.map(({ name }) => name),
    })),
  })),
  "gain-at-stake": fc
    .constantFrom("compliant-gain", "staged-gain", "conditional-gain")
    .map((use) => (study) => ({ ...study, criterion: { use } })),
  "scored-years": fc
    .constantFrom(...SCORING.map(({ name }) => name))
    .map((use) => (study) => ({ ...study, criterion: { use } })),
  "minimum-release": fc
    .tuple(fc.integer({ min: 1, max: 2 }), fc.constantFrom(0, 7))
    .map(([min, shortageCost]) => (study) => ({
      ...study,
      dams: study.dams.map((dam) => ({ ...dam, release: { ...dam.release, min }, shortageCost })),
    })),
  "storage-gains": fc
    .constantFrom("end", "start", "mean")
    .map((at) => (study) => withDams(study, { production: { use: "head", points: HEAD, at } })),
  "gain-terms": fc
    .constantFrom(6, -4)
    .map((weight) => (study) => withDams(study, { gains: [{ use: "power", of: "release", weight, exponent: 0.5 }] })),
  evaporation: fc.constant((study) => withDams(study, { evaporation: 1 })),
  gates: fc.integer({ min: 1, max: 2 }).map((gates) => (study) => withDams(study, { gates })),
  blocks: fc.constantFrom(...BLOCKS).map((blocks) => (study) => ({
    ...study,
    dams: study.dams.map(forBlocks),
    prices: { ...study.prices, blocks },
  })),
  target: fc.constant((study) => ({ ...study, decide: "target", prices: { ...study.prices, paired: false } })),
  regimes: fc
    .array(fc.constantFrom(0.25, 0.75, 1), { minLength: 2, maxLength: 3 })
    .map((stays) => (study) => withRegimes(study, stays)),
  "release-first": fc.constant((study) => ({
    ...study,
    decide: "before-inflow",
    prices: { ...study.prices, paired: false },
  })),
  "unseen-inflow-gains": fc.constant((study) => withDams(study, { gains: [{ use: inflowFine.name }] })),
  discount: fc.constant((study) => ({ ...study, discount: 0.75 })),
  // A steep discount lets brute force reach the limit in a few years.
  endless: fc.constant((study) => ({
    ...withDams(study, { finalValue: undefined }),
    horizon: "endless",
    discount: 0.3,
  })),
  risk: fc
    .record({ use: fc.constant("cvar"), weight: fc.constantFrom(0.4, 1), worst: fc.constantFrom(0.1, 0.66) })
    .map((risk) => (study) => ({ ...study, risk })),
};

const JUDGED = Object.keys(CHANGES) as Judged[];

export const FEATURES: readonly Feature[] = [...JUDGED, ...UNJUDGED];

export const isJudged = (feature: Feature): boolean => feature in CHANGES;

/** What a study cannot have without another feature. */
export const NEEDS: Partial<Record<Feature, readonly Feature[]>> = {
  "rule-costs": ["constraints"],
  "joint-rules": ["constraints", "valley"],
  "gain-at-stake": ["constraints"],
  "scored-years": ["gain-at-stake", "constraints"],
  "unseen-inflow-gains": ["release-first", "gain-terms", "storage-gains"],
  endless: ["discount"],
};

/** What is left out beside a feature: the model forbids the pair, or brute force cannot judge it. */
const EXCLUDES: Partial<Record<Feature, readonly Feature[]>> = {
  valley: ["gain-at-stake", "scored-years", "endless"],
  "gain-at-stake": ["unseen-inflow-gains"],
  risk: ["unseen-inflow-gains"],
  constraints: ["risk", "endless"],
  "release-first": ["target"],
  regimes: ["endless", "unseen-inflow-gains"],
  // Tables know the storage before a step only up to what an almost empty lake has lost.
  evaporation: ["storage-gains", "unseen-inflow-gains"],
};

/** Each of these leaves brute force time for two steps only. */
const SLOW: readonly Feature[] = ["valley", "regimes", "gates", "blocks"];

/** Small studies that have these features, or as many of them as go together, and no other. */
export function studiesWith(wanted: readonly Feature[]): Arbitrary<StudyDefinition> {
  const whole = wanted.flatMap((feature) => [feature, ...(NEEDS[feature] ?? [])]);
  const features = JUDGED.filter(
    (feature) => whole.includes(feature) && !whole.some((other) => EXCLUDES[other]?.includes(feature)),
  );
  const steps = features.length > 1 || features.some((feature) => SLOW.includes(feature)) ? 2 : 3;
  const studies = smallStudies({
    steps,
    dams: features.includes("valley") ? 2 : 1,
    constraint: features.includes("constraints") ? levels(steps) : undefined,
  });
  return fc
    .tuple(studies, ...features.map((feature) => CHANGES[feature]))
    .map(([study, ...changes]) => changes.reduce((sofar, change) => change(sofar), study));
}
