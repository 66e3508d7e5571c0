import { createRiver, hasFeature } from "@headrace/core";
import { expect, test } from "vitest";
import { example, refusal } from "../../../test/support";

const problemWith = (setting) => example("tourist", `dams.0.${setting}`).problem;
const damWith = (setting) => problemWith(setting).dams[0];
const step = { instant: 2, before: 20, storage: 60, release: 9, spill: 4 };

test.each([
  ["end", 65],
  ["start", 55],
  ["mean", 60],
])("head at the step's %s", (at, rate) => {
  const { production } = damWith(`production={use: head, points: [[0, 50], [80, 70]], at: ${at}}`);
  expect(production(9, step)).toBeCloseTo(9 * rate, 10);
});

test("head from levels is the energy of the fall, and never negative", () => {
  const { production } = damWith(
    "production={use: head, levels: [[0, 90], [80, 170]], tailwater: 100, efficiency: 0.9}",
  );
  expect(production(9, step)).toBeCloseTo((9e9 * 9.81 * 50 * 0.9) / 3.6e9, 8);
  expect(production(9, { ...step, storage: 5 })).toBe(0);
});

test("gains are summed, each with the weight of its step", () => {
  const weights = JSON.stringify([0, -2, ...new Array(9).fill(0)]);
  const { gainTerm } = damWith(
    `gains=[{use: power, of: release, weight: 5, exponent: 0.5}, {use: power, of: spill, weight: ${weights}}]`,
  );
  expect([gainTerm(step), gainTerm({ ...step, instant: 3 })]).toEqual([7, 15]);
});

test("a gain of the release alone keeps the tables small", () => {
  const needsStorage = (of) => hasFeature(problemWith(`gains=[{use: power, of: ${of}, weight: 1}]`), "storage-gains");
  expect(["release", "storage"].map(needsStorage)).toEqual([false, true]);
});

test("100 mm over 3 km2 take 0.3 hm3", () => {
  const river = createRiver(problemWith("evaporation={use: surface, depth: 100, area: [[0, 1], [80, 5]]}"));
  const [dam] = river.advance({ step: 0, storage: [40], inflow: [2], price: 1 }, [1]).dams;
  expect(dam.evaporation).toBeCloseTo(0.3, 12);
  expect(dam.storage).toBeCloseTo(40.7, 12);
});

test("final values are linear, or follow their table", () => {
  expect(damWith("finalValue={use: linear, value: 3}").finalValue(20)).toBe(60);
  const { finalValue } = damWith("finalValue={use: table, points: [[0, -10], [20, 30], [50, 45], [80, 45]]}");
  expect([0, 10, 20, 40, 80].map(finalValue)).toEqual([-10, 10, 30, 40, 45]);
});

test.each([
  ["production={use: head}", /production needs `points`, or else all of/],
  ["production={use: head, points: [[0, 1], [70, 2]]}", /runs from 0 to 70 hm3, and the storage from 0 to 80/],
  ["production={use: head, points: [[0, 1], [80, 2]], efficiency: 1}", /already gives/],
  ["production={use: head, levels: [[0, 1], [80, 20]], tailwater: 300, efficiency: 1}", /one datum/],
  ["finalValue={use: table, points: [[80, 1], [0, 2]]}", /rising storage/],
  ["gains=[{use: power, of: level, weight: 1}]", /Choose from: release, storage, spill/],
  ["gains=[{use: power, of: spill, weight: [1, 2]}]", /gains\[0\].weight has 2 values for 11 steps/],
  ["gains=[{use: power, of: release, weight: 1, exponent: 500}]", /gain plugin "power" gave/],
  ["evaporation={use: surface, depth: -1, area: [[0, 1], [80, 1]]}", /at least 0/],
])("%s is refused", async (setting, message) => {
  expect((await refusal(() => damWith(setting).gainTerm(step))).message).toMatch(message);
});
