import { createRegistry, defineCriterion, formatNumber, formatPercent, suggest } from "@headrace/core";
import { expect, test } from "vitest";

const plugin = defineCriterion({
  name: "mine",
  description: "Mine.",
  create: () => ({ onMiss: () => ({ earlier: 1, later: 1 }) }),
});

test("plugins are found by kind and name, and the same one may be listed twice", () => {
  const registry = createRegistry([plugin, plugin]);
  expect(registry.list("criterion")).toEqual([plugin]);
  expect(registry.find("criterion", "mine")).toBe(plugin);
  expect(registry.find("solver", "mine")).toBeUndefined();
});

test.each([
  [[plugin, { ...plugin }], /"mine" has the name of another criterion/],
  [[{ ...plugin, apiVersion: 2 }], /"mine" is written for plugin API 2/],
  [[{ ...plugin, kind: "criteria" }], /Did you mean "criterion"/],
  [[{ ...plugin, create: undefined }], /no `create`/],
  [[null], /no name/],
])("a faulty plugin is refused (%#)", (plugins, message) => {
  expect(() => createRegistry(plugins)).toThrow(message);
});

test("suggestions name the nearest, or else the choices", () => {
  expect(suggest("wearcost", ["wearCost", "arrivalCost"])).toBe('Did you mean "wearCost"?');
  expect(suggest("zzz", ["a", "b"])).toBe("Choose from: a, b.");
});

test("numbers are grouped, and a near certainty does not read as one", () => {
  expect([formatNumber(-1234567.891, 2), formatNumber(-0.2), formatNumber(999.6)]).toEqual([
    "-1,234,567.89",
    "0",
    "1,000",
  ]);
  expect([0.9, 0.99941, 0.999996, 1].map((share) => formatPercent(share))).toEqual([
    "90%",
    "99.94%",
    "99.9996%",
    "100%",
  ]);
});
