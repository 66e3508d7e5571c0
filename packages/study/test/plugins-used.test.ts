import { pluginsUsed } from "@headrace/study/jobs";
import { expect, test } from "vitest";

test("a plugin is used under its own kind, once, and not where an option only looks like a use", () => {
  const dam = { production: 5, evaporation: [1, 2], gains: [{ use: "fee", table: { use: "decoy" } }] };
  const definition = {
    dams: [dam, { ...dam, production: { use: "head" }, finalValue: { use: "linear" } }],
    constraints: [{ use: "fee", information: "decoy" }],
    solver: { use: "dadp", information: "upstream" },
  };
  expect(pluginsUsed(definition).map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    "production head",
    "gain fee",
    "final-value linear",
    "constraint fee",
    "solver dadp",
    "information upstream",
  ]);
});
