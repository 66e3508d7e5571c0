import { periodsOf, readRecord } from "@headrace/records";
import fc from "fast-check";
import { expect, test } from "vitest";
import { holdsFor } from "../../../test/support";
import { daily, days, FEBRUARY, plain, range, text, two } from "./files";

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const isoAt = (minutes) => new Date(Date.UTC(2020, 0, 1, 0, minutes)).toISOString().slice(0, 16);

test("any span of a daily record with gaps is what its days add up to", () => {
  const flows = fc.array(fc.option(fc.integer({ min: 0, max: 800 }), { freq: 8 }), { minLength: 40, maxLength: 90 });
  return holdsFor(
    60,
    fc.tuple(flows, fc.nat(39), fc.integer({ min: 1, max: 35 }), fc.boolean()),
    async ([values, first, count, absent]) => {
      const dates = days("2024-02-01", 130);
      const lines = values.flatMap((value, k) => (value === null && absent ? [] : `${dates[k].iso},${value ?? "NA"}`));
      const series = await readRecord(text("Date,l/s", lines));
      const known = values.slice(first, first + count).filter((value) => value !== null);
      const { value, coverage } = series.over(dates[first].iso, dates[first + count].iso);
      expect(coverage).toBeCloseTo(known.length / count, 8);
      if (5 * known.length < 4 * count) expect(value).toBeUndefined();
      else expect(value).toBeCloseTo((sum(known) / known.length) * count * 86.4e-6, 10);
    },
  );
});

test("monthly volumes are conserved in days and in weeks", () =>
  holdsFor(20, fc.array(fc.integer({ min: 0, max: 900 }), { minLength: 14, maxLength: 14 }), async (volumes) => {
    // January 2018 begins on a Monday, and February 2019 is followed by March, which ends on a Sunday.
    const all = [...volumes, 5];
    const series = await readRecord(
      text(
        "Month,hm3",
        all.map((v, k) => `${2018 + Math.floor(k / 12)}-${two((k % 12) + 1)},${v}`),
      ),
    );
    for (const step of ["month", "week", "day"]) {
      const { periods, omitted } = periodsOf(series, step);
      expect(omitted).toEqual([]);
      expect(sum(periods.map(({ value }) => value))).toBeCloseTo(sum(all), 7);
    }
  }));

test("a year of 53 weeks has them all, and weeks make up months", async () => {
  const series = await readRecord(
    text(
      "Year,Week,m3/s",
      range(53, 1).map((week) => `2020,${week},${week}`),
      "2021,1,1",
    ),
  );
  const { periods } = periodsOf(series, "week");
  expect([periods[0].start, periods[52].start, periods.length]).toEqual(["2019-12-30", "2020-12-28", 54]);
  expect(series.over("2020-02-01", "2020-03-01").value).toBeCloseTo((2 * 5 + 7 * (6 + 7 + 8) + 6 * 9) * 0.0864, 9);
});

test.each(["", "NA", "N/A", "#N/A", "NaN", "-", "---", "-999", "-9999.0", "-99.9", "99999", "Eis"])(
  "%j is a gap, not a value",
  async (mark) => {
    const series = await readRecord(
      text(
        "Date,m3/s",
        daily(({ iso, m, d }) => `${iso},${(m === 1 && d > 20) || iso === "2020-02-10" ? mark : 2}`),
      ),
    );
    expect(series.gaps).toEqual([
      { from: "2020-01-21", to: "2020-01-31", days: 11 },
      { from: "2020-02-10", to: "2020-02-10", days: 1 },
    ]);
    const { periods, omitted } = periodsOf(series, "month");
    expect(omitted).toEqual([{ start: "2020-01-01", coverage: expect.closeTo(20 / 31) }]);
    expect(periods[1]).toEqual({
      start: "2020-02-01",
      value: expect.closeTo(2 * 29 * 0.0864, 9),
      coverage: expect.closeTo(28 / 29),
    });
  },
);

test("a mark may be given, or declared by the file", async () => {
  const content = plain().replace("12.75", "-1");
  expect((await readRecord(content, { missing: [-1] })).gaps).toHaveLength(1);
  expect((await readRecord(`# No data: -1\n${content}`)).gaps).toHaveLength(1);
  expect((await readRecord(content)).over("2020-02-01", "2020-03-01").value).toBeCloseTo(FEBRUARY, 9);
});

test("absent months and absent hours are gaps", async () => {
  const months = await readRecord("Date,hm3\n2020-01-01,1\n2020-02-01,1\n2020-05-01,1\n2020-06-01,1");
  expect(months.gaps).toEqual([{ from: "2020-03-01", to: "2020-04-30", days: 61 }]);
  const hours = await readRecord(
    text(
      "Time,m3/s",
      range(72).flatMap((h) => (h >= 30 && h < 36 ? [] : `${isoAt(60 * h)},1`)),
    ),
  );
  expect(hours.gaps).toEqual([{ from: "2020-01-02", to: "2020-01-02", days: 0.25 }]);
});

test("a price is weighted by time when its market moves from hours to quarters", async () => {
  const lines = [
    ...range(48).map((h) => `${isoAt(60 * h)},10`),
    ...range(192).map((k) => `${isoAt(2880 + 15 * k)},30`),
  ];
  expect((await readRecord(text("Time,EUR/MWh", lines))).over("2020-01-01", "2020-01-05")).toEqual({
    value: 20,
    coverage: 1,
  });
});

test("a record that turns from months to days keeps both", async () => {
  const lines = [
    ...range(23).map((k) => `${k < 12 ? 2018 : 2019}-${two((k % 12) + 1)}-01,1`),
    ...daily(({ iso }) => `${iso},1`),
  ];
  const series = await readRecord(text("Date,m3/s", lines));
  expect(series.over("2019-01-01", "2020-01-01")).toEqual({ value: 31.536, coverage: 1 });
});

test("prices of working days have no gaps at weekends", async () => {
  const lines = days("2020-06-01", 30).flatMap(({ iso, k }) => (k % 7 > 4 ? [] : `${iso},${k < 14 ? 11 : 0}`));
  expect((await readRecord(text("Date,$/MWh", lines))).over("2020-06-01", "2020-07-01")).toEqual({
    value: 5,
    coverage: 1,
  });
});

test("quarters are numbered within their hour", async () => {
  const lines = range(24, 1).map((hour) =>
    range(4, 1).map((quarter) => `06/21/2020,${hour},${quarter},${hour * quarter}`),
  );
  const series = await readRecord(text("Delivery Date,Delivery Hour,Delivery Interval,Price ($/MWh)", lines));
  expect(series.over("2020-06-21", "2020-06-22")).toEqual({ value: 12.5 * 2.5, coverage: 1 });
});

test("irregular readings hold until the next", async () => {
  const minutes = [0, 170, 400, 415, 900, 1440, 1500, 2100, 2880];
  const series = await readRecord(
    text(
      "Time,m3/s",
      minutes.map((minute) => `${isoAt(minute)},${minute < 400 ? 3 : 1}`),
    ),
  );
  expect(series.over("2020-01-01", "2020-01-02").value).toBeCloseTo(((3 * 400 + 1040) * 60) / 1e6, 12);
});

test("a day of 23 hours is whole, and its volume is that of its hours", async () => {
  const lines = days("2020-03-28", 3).map(({ iso, d }) =>
    range(24).flatMap((h) => (d === 29 && h === 2 ? [] : `${iso} ${two(h)}:00,1`)),
  );
  const series = await readRecord(text("Time,hm3", lines));
  expect(series.over("2020-03-28", "2020-03-31")).toEqual({ value: 71, coverage: 1 });
});
