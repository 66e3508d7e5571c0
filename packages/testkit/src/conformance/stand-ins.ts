// Plugins that give a solver's trials the features that no standard plugin has.
import { type CriterionPlugin, defineCriterion, defineGain, type GainPlugin } from "@headrace/core";

export const inflowFine: GainPlugin = defineGain({
  name: "testkit-inflow-fine",
  description: "A fine for releasing less than half of the inflow.",
  create: () => (step) => (step.release < step.inflow / 2 ? -9 : 0),
});

export const SCORING: readonly CriterionPlugin[] = [
  defineCriterion({
    name: "testkit-cautious",
    description: "Gains over 30 count for half, and each miss costs 10.",
    create: () => ({
      score: (gain, held) => Math.min(gain, (gain + 30) / 2) - 10 * held.filter((each) => !each).length,
    }),
  }),
  defineCriterion({
    name: "testkit-doubtful",
    description: "Each miss halves a year's weight in the mean.",
    create: () => ({ weight: (held) => 0.5 ** held.filter((each) => !each).length }),
  }),
];
