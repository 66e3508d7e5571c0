import { defineFinalValue, type FinalValuePlugin, withShape } from "@headrace/core";
import { byStorage, checkRising, pairs, through } from "./points";

export const linear: FinalValuePlugin = defineFinalValue({
  name: "linear",
  description: "Every hm3 left is worth the same: value * storage.",
  options: {
    type: "object",
    required: ["value"],
    properties: { value: { type: "number", description: "The worth of one hm3." } },
  },
  create: ({ value }) => withShape((storage: number) => value * storage, { of: "storage" }),
});

export const table: FinalValuePlugin = defineFinalValue({
  name: "table",
  description: "A worth that is linear between points.",
  options: {
    type: "object",
    required: ["points"],
    properties: { points: { ...pairs, description: "Pairs [storage in hm3, its worth], by rising storage." } },
  },
  create: ({ points }, context) =>
    withShape(byStorage(points, "points", context), { of: "storage", breaks: points.map(([storage]) => storage) }),
});

export const repeating: FinalValuePlugin = defineFinalValue({
  name: "repeating",
  description: "What the storage adds to the same year lived again and again, over starting at `storage.initial`.",
  options: {
    type: "object",
    properties: { points: { ...pairs, description: "Pairs [storage in hm3, its worth]. Solving fills them in." } },
  },
  create({ points = [[0, 0]] }, context) {
    checkRising(points, "points", "storage", context);
    return withShape(through(points), { of: "storage", breaks: points.map(([storage]) => storage) });
  },
  repeat: (_, points) => ({ points }),
});
