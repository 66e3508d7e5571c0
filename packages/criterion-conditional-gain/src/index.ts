import { type CriterionPlugin, defineCriterion } from "@headrace/core";

export const conditionalGain: CriterionPlugin = defineCriterion({
  name: "conditional-gain",
  description: "The mean gain of the years in which every constraint holds.",
  create: () => ({
    onMiss: () => ({ earlier: 0, later: 0 }),
    weight: (held) => (held.every(Boolean) ? 1 : 0),
  }),
});

export default conditionalGain;
