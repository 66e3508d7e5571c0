import { type CriterionPlugin, defineCriterion } from "@headrace/core";

export const stagedGain: CriterionPlugin = defineCriterion({
  name: "staged-gain",
  description: "The mean gain, where a missed constraint forfeits the gains before its last instant.",
  create: () => ({ onMiss: () => ({ earlier: 0, later: 1 }) }),
});

export default stagedGain;
