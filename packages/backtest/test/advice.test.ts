import { studySchema } from "@headrace/study";
import { expect, test } from "vitest";
import { registry } from "../../../test/support";
import { morePersistence } from "../src/advice";

const advice = (changes) => morePersistence({ version: 1, inflows: {}, prices: {}, ...changes });

test("a study without memory is advised to have it, and one with memory is advised nothing", () => {
  expect(advice({})).toMatch(/`version: 2` or `inflows\.memory/);
  expect(advice({ prices: { memory: { use: "normal-scores" } } })).toMatch(/inflows\.memory/);
  expect(advice({ version: 2, inflows: { memory: "none" } })).toMatch(/memory with `inflows\.memory/);
  expect(advice({ version: 2, regimes: { fit: 2 } })).toMatch(/Replace `regimes` with `inflows\.memory/);
  expect(advice({ version: 2 })).toBeUndefined();
  expect(advice({ inflows: { memory: { use: "normal-scores" } } })).toBeUndefined();
});

test("where prices are given by regime, more regimes are advised up to the most that a study may fit", () => {
  const { maximum } = studySchema(registry).properties.regimes.properties.fit;
  const prices = { regimes: {} };
  expect(advice({ prices, regimes: { fit: maximum - 1 } })).toContain(`{fit: ${maximum}}`);
  expect(advice({ prices, regimes: { fit: maximum } })).toBeUndefined();
});
