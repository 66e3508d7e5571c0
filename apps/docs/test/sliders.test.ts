import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { examplePath } from "../../cli/test/harness";
import { slidersOf } from "../src/sliders";

test("each level and probability has a slider over its own digits", () => {
  const text = readFileSync(examplePath("three-levels"), "utf8");
  expect(slidersOf(text).map(({ label, from, to }) => `${label} ${text.slice(from, to)}`)).toEqual([
    "tourist: lowest level 50",
    "tourist: probability 0.9",
    "ecological, spawning: highest level 40",
    "ecological, hatching: lowest level 40",
    "ecological: probability 0.9",
    "maintenance: highest level 25",
    "maintenance: probability 0.85",
  ]);
});

test("a level spans the storage of its own dam", () => {
  const dams = "dams: [{name: a, storage: {max: 9}}, {name: b, storage: {min: 100, max: [900, 1100]}}]";
  expect(slidersOf(`${dams}\nconstraints: [{use: tourist, dam: b, min: 500}]`)).toMatchObject([
    { value: 500, min: 100, max: 1100, step: 10 },
  ]);
});

test("a study in the middle of being typed has no sliders, and breaks nothing", () => {
  for (const text of [
    "",
    "7",
    "constraints: 3",
    "constraints: [1, {min: 2, probability: high}]",
    "dams: [{storage: 1}]\nconstraints: [{min: 2}]",
  ])
    expect(slidersOf(text)).toEqual([]);
  expect(slidersOf("constraints: [")).toBeUndefined();
});
