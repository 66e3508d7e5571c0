import { defineConstraint, type Observation, schemas } from "@headrace/core";

/** In hm3. The difference of two storages is rounded, and 0.4 - 0.1 must not count as more than 0.3. */
const ROUNDING = 1e-9;

export default defineConstraint({
  name: "drawdown",
  description: "Storage falls by no more than `max` in any step that ends at one of the instants.",
  options: { type: "object", required: ["max"], properties: { max: schemas.volume } },
  create({ max }, { instants }) {
    function excess(step: Observation): number {
      const over = instants.has(step.instant) ? step.before - step.storage - max : 0;
      return over > ROUNDING ? over : 0;
    }
    return {
      initial: true,
      next: (held: boolean, step) => held && excess(step) === 0,
      holds: (held) => held,
      miss: (_, step) => excess(step),
    };
  },
});
