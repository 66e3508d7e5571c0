import { type CriterionPlugin, defineCriterion } from "@headrace/core";

export const expected: CriterionPlugin = defineCriterion({
  name: "expected",
  description: "The mean gain. A year in which a constraint is missed counts in full.",
  create: () => ({ onMiss: () => ({ earlier: 1, later: 1 }) }),
});

export default expected;
