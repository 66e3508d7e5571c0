import { tourist } from "@headrace/constraint-tourist";
import { defineConstraint } from "@headrace/core";
import { testConstraint } from "@headrace/testkit";
import { expect, test } from "vitest";

const options = { min: 3, at: [2] };
const [high, low] = [
  [1, 1, 3],
  [4, 4, 2],
];

test("years are judged at the instants of `at`, or of `during` in dates", () => {
  expect(() => testConstraint(tourist, { options, holds: [high], fails: [low] })).not.toThrow();
  const dated = { min: 3, during: { from: "2001-03-01", to: "2001-03-01" } };
  const calendar = { start: "2001-01-01", step: "month" };
  expect(() => testConstraint(tourist, { options: dated, calendar, holds: [high], fails: [low] })).not.toThrow();
});

test("steps carry their flows, and what is left out follows from the storages", () => {
  const seen = [];
  const spy = defineConstraint({
    name: "spy",
    description: "Holds.",
    create: () => ({ initial: 0, next: (_, step) => seen.push({ ...step }) && 0, holds: () => true }),
  });
  const fed = { storage: 4, inflow: 3, arrivals: 1, evaporation: 0.5, energy: 90, shortage: 2 };
  testConstraint(spy, { holds: [[5, 3, { storage: 6, spill: 2 }], [{ storage: 2, release: 1 }], [1, fed]] });
  const still = { inflow: 0, arrivals: 0, evaporation: 0, spill: 0, shortage: 0 };
  expect(seen).toEqual(
    expect.arrayContaining([
      { ...still, instant: 1, before: 5, storage: 3, release: 2, energy: 2 },
      { ...still, instant: 2, before: 3, storage: 6, release: 0, energy: 0, spill: 2, inflow: 5 },
      { ...still, instant: 1, before: 3, storage: 2, release: 1, energy: 1 },
      { ...still, ...fed, instant: 1, before: 1, release: 0.5 },
    ]),
  );
});

test.each([
  [{ options, holds: [high, low] }, /"tourist".*verdicts.*\nholds\[1\], the year \[4,4,2\], fails and should hold/],
  [{ options, fails: [high] }, /fails\[0\].*holds and should fail/],
  [{ options: { at: [2], mim: 3 }, holds: [high] }, /options given.*mim/s],
  [{ options: { min: 3, at: [5] }, holds: [high] }, /constraints\[0\]\.at/],
  [{ options, holds: [high], capacity: 2 }, /`capacity` is 2 hm3/],
  [{ options }, /no year to test/],
  [{ options, holds: high }, /holds\[0\] is not a list/],
  [{ options, holds: [[3, { storage: 3, release: 1, inflow: 2 }, 3]] }, /does not balance at instant 1/],
  [{ options, holds: [[3]] }, /has no step/],
  [{ options, holds: [[3, Number.NaN, 3]] }, /faulty volume at instant 1/],
  [{ options, holds: [[3, { before: 2, storage: 3 }, 3]] }, /`before: 2` at instant 1/],
])("%j throws", (cases, message) => {
  expect(() => testConstraint(tourist, cases)).toThrow(message);
});
