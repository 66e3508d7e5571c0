import { type CriterionPlugin, defineCriterion } from "@headrace/core";

export const compliantGain: CriterionPlugin = defineCriterion({
  name: "compliant-gain",
  description: "The mean gain, where a year that misses any constraint counts as 0.",
  create: () => ({ onMiss: () => ({ earlier: 0, later: 0 }) }),
});

export default compliantGain;
