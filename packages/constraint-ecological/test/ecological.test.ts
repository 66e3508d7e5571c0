import { expect, test } from "vitest";
import { example } from "../../../test/support";

const constraintOf = (options) =>
  example("tourist", `constraints.0={use: ecological, probability: 0.5, ${options}}`).problem.constraints[0];

/** Storages from instant 1. */
function holds(options, storages) {
  const { automaton } = constraintOf(options);
  return automaton.holds(
    storages.reduce((state, storage, step) => automaton.next(state, { instant: step + 1, storage }), automaton.initial),
  );
}

test("fixed levels must both be met", () => {
  const fixed = "spawning: {at: [1], max: 40}, hatching: {at: [3], min: 30}";
  expect(
    [
      [40, 0, 30],
      [42, 50, 50],
      [20, 50, 28],
    ].map((year) => holds(fixed, year)),
  ).toEqual([true, false, false]);
});

test("`min: spawning` asks for the highest storage at spawning", () => {
  const relative = "spawning: {during: {from: 1, to: 2}, max: 40}, hatching: {at: [4], min: spawning}";
  expect(
    [
      [20, 10, 0, 20],
      [20, 10, 60, 18],
      [10, 42, 0, 80],
    ].map((year) => holds(relative, year)),
  ).toEqual([true, false, false]);
  expect(constraintOf(relative).instants).toEqual([1, 2, 4]);
});

test.each([
  ["spawning: {at: [3], max: 9}, hatching: {at: [2], min: spawning}", /hatching starts no later than spawning/],
  ["spawning: {at: [1], max: 9}, hatching: {at: [2], min: spawn}", /or the word spawning/],
  ["spawning: {at: [1]}, hatching: {at: [2], min: 3}", /spawning.max is missing/],
  ["spawning: {at: [1], max: 9}, hatching: {at: [20], min: 3}", /hatching.at\[0\] is 20/],
])("%s is refused", (options, message) => expect(() => constraintOf(options)).toThrow(message));
