import { dateAt, dateToDay, daysIn, dayToDate, dayToParts, partsToDay } from "@headrace/core";
import { expect, test } from "vitest";

test.each([
  ["1970-01-01", 0, [1970, 1, 1]],
  ["1969-12-31", -1, [1969, 12, 31]],
  ["2000-02-29", 11_016, [2000, 2, 29]],
  ["0001-01-01", -719_162, [1, 1, 1]],
])("%s is day %i", (date, day, [year, month, dayOfMonth]) => {
  expect([dateToDay(date), partsToDay(year, month, dayOfMonth)]).toEqual([day, day]);
  expect([dayToDate(day), dayToParts(day)]).toEqual([date, { year, month, dayOfMonth }]);
});

test.each(["2027-02-29", "2027-04-31", "2027-13-01", "2027-1-1", "2027-01-01T00:00", ""])('"%s" is no date', (text) => {
  expect(dateToDay(text)).toBeNaN();
});

test("a month that lacks the start's day takes its last", () => {
  const calendar = { start: "2028-01-31", step: "month" } as const;
  expect([-2, 1, 2, 13].map((instant) => dateAt(calendar, instant))).toEqual([
    "2027-11-30",
    "2028-02-29",
    "2028-03-31",
    "2029-02-28",
  ]);
  expect([0, 1, 2].map((step) => daysIn(calendar, step))).toEqual([29, 31, 30]);
});
