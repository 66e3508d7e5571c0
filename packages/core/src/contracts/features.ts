import { isRatio } from "../model/criterion";
import { isRunOfRiver } from "../model/routes";
import { FIELD } from "../step/lazy-step";
import { plantReads, readsWater } from "../step/reads";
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
  "hard-rules": { describe: () => "a hard rule", present: ({ constraints }) => constraints.some(({ hard }) => hard) },
  "rule-costs": {
    describe: () => "a rule with a cost",
    present: ({ constraints }) => constraints.some(({ cost }) => cost),
  },
  "joint-rules": {
    describe: () => "a rule over several dams",
    present: ({ constraints }) => constraints.some(({ dams }) => dams),
  },
  "most-probable": {
    describe: () => "`probability: most`",
    present: ({ constraints }) => constraints.some(({ most }) => most),
  },
  "gain-at-stake": {
    describe: ({ criterion }) => `the "${criterion.name}" criterion, which puts gains at stake`,
    present: ({ criterion, constraints }) =>
      criterion.score !== undefined ||
      constraints.some((constraint) => {
        const { earlier, later } = criterion.onMiss(constraint);
        return earlier !== 1 || later !== 1 || isRatio(criterion);
      }),
  },
  "scored-years": {
    describe: ({ criterion }) => `the "${criterion.name}" criterion, which scores or weighs whole years`,
    present: ({ criterion: { score, weight, conditional } }) =>
      score !== undefined || (weight !== undefined && !conditional),
  },
  "minimum-release": {
    describe: () => "a minimum release",
    present: ({ dams }) => dams.some(({ release }) => release.min.some((least) => least > 0)),
  },
  "storage-gains": {
    describe: () => "production or gain terms that depend on more than the release",
    present: ({ dams, steps }) =>
      dams.some((dam) => Array.from({ length: steps }).some((_, step) => readsWater(dam, step))),
  },
  "gain-terms": {
    describe: () => "gain terms",
    present: ({ dams }) => dams.some(({ gainTerm }) => gainTerm),
  },
  evaporation: {
    describe: () => "evaporation",
    present: ({ dams }) => dams.some(({ evaporation }) => evaporation),
  },
  gates: { describe: () => "gates", present: ({ dams }) => dams.some(({ gates }) => gates) },
  overflow: {
    describe: () => "an `overflow` other than `downstream`",
    present: ({ dams }) => dams.some(({ overflow }) => overflow !== undefined),
  },
  delay: {
    describe: () => "a delay",
    present: ({ dams, links = [] }) => [...dams, ...links].some(({ delay }) => delay),
  },
  links: { describe: () => "links", present: ({ links }) => links !== undefined },
  blocks: { describe: () => "price blocks", present: ({ blocks }) => blocks !== undefined },
  "arrivals-by-block": {
    describe: () => "price blocks at a plant with no live storage below another dam",
    present: ({ dams, blocks }) =>
      blocks !== undefined && dams.some(({ downstream }) => downstream !== undefined && isRunOfRiver(dams[downstream])),
  },
  market: { describe: ({ market }) => `the "${market?.name}" market`, present: ({ market }) => market !== undefined },
  target: { describe: () => "`decide: target`", present: ({ target }) => target === true },
  regimes: { describe: () => "Markov regimes", present: ({ regimes }) => regimes !== undefined },
  "release-first": {
    describe: () => "deciding before the inflow is seen",
    present: ({ releaseFirst }) => releaseFirst === true,
  },
  "unseen-inflow-gains": {
    describe: () => "production or gain terms that read an inflow that comes after the release",
    present: ({ dams, steps, releaseFirst }) =>
      releaseFirst === true &&
      dams.some((dam) => Array.from({ length: steps }).some((_, step) => plantReads(dam, step) & FIELD.inflow)),
  },
  discount: { describe: () => "a discount", present: ({ discounts }) => discounts !== undefined },
  endless: { describe: () => "an endless horizon", present: ({ endless }) => endless === true },
  risk: { describe: ({ risk }) => `the "${risk?.name}" risk measure`, present: ({ risk }) => risk !== undefined },
} satisfies Record<string, FeatureTest>;

/** What a problem may have beyond one dam and a plain expected gain. A solver lists those that it supports. */
export type Feature = keyof typeof FEATURES;

/** All that a plant may have. The tables of `@headrace/core/tables` and `createEngine` take care of them. */
export const PLANT_FEATURES: readonly Feature[] = ["minimum-release", "storage-gains", "gain-terms", "evaporation"];

export function hasFeature(problem: Problem, feature: Feature): boolean {
  return FEATURES[feature].present(problem);
}

/** Descriptions of what the problem has and `supported` lacks. */
export function unsupportedFeatures(problem: Problem, supported: readonly Feature[]): string[] {
  return (Object.keys(FEATURES) as Feature[])
    .filter((feature) => !supported.includes(feature) && hasFeature(problem, feature))
    .map((feature) => FEATURES[feature].describe(problem));
}
