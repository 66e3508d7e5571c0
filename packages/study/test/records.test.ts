import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { HeadraceError, outcomesAfter, regimeOf } from "@headrace/core";
import { createStudy, decodePolicy, encodePolicy, readStudy, solveStudy, withoutYear } from "@headrace/study";
import { loadStudy } from "@headrace/study/node";
import fc from "fast-check";
import { expect, test } from "vitest";
import { example, holdsFor, refusal, registry, studyOf } from "../../../test/support";

const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const dam = (name, more) => ({ name, storage: { max: 40, initial: 20 }, release: { max: 30 }, production: 1, ...more });
const base = {
  version: 1,
  calendar: { start: "2027-01-01", step: "month" },
  steps: 12,
  grid: 5,
  dams: [dam("upper", { downstream: "lower" }), dam("lower")],
  inflows: {
    records: {
      upper: { file: "r.csv", column: "upper", unit: "m3/s" },
      lower: { file: "r.csv", column: "lower", unit: "m3/s" },
    },
  },
  prices: { values: 1 },
};

/** Each day from 2001 to 2012. The upper flow tells the year, and the lower one the month. */
function daily(blank = () => false) {
  const lines = ["date,upper,lower,price"];
  for (let time = Date.UTC(2001, 0, 1); time < Date.UTC(2013, 0, 1); time += 86_400_000) {
    const date = new Date(time).toISOString().slice(0, 10);
    const [year, month] = date.split("-").map(Number);
    lines.push([date, year - 2000, blank(date) ? "" : month, 2100 - year].join());
  }
  return new TextEncoder().encode(lines.join("\n"));
}
const whole = daily();
const open = (set = [], bytesOf = () => whole) => readStudy(JSON.stringify(base, null, 1), { registry, set, bytesOf });
const PRICED = "prices={record: {file: r.csv, column: price, unit: EUR/MWh}}";
const flows = (volumes, days) => volumes.map((volume) => Number((volume / 0.0864 / days).toFixed(8)));
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

test("each year is one outcome for all dams, over the study's own February, and a file is read once", async () => {
  const read = [];
  const { problem, history, warnings } = await open(
    [PRICED, "inflows.memory=none"],
    (file) => read.push(file) && whole,
  );
  const [{ inflows, prices }] = problem.outcomes[1];
  expect(inflows.map(({ volumes }) => flows(volumes, 28))).toEqual(range(1, 12).map((year) => [year, 2]));
  expect(prices.map(({ price }) => price)).toEqual(range(88, 99).reverse());
  expect(history.map(({ year, prices }) => [year, prices[5]])).toEqual(
    range(2001, 2012).map((year) => [year, 2100 - year]),
  );
  expect([read, warnings]).toEqual([["r.csv"], []]);
});

test("a gap takes its year out of that step for every dam, and is reported", async () => {
  const gappy = daily((date) => (date > "2005-03-03" && date < "2005-04-01") || date === "2007-06-10");
  const { problem, history, warnings } = await open([], () => gappy);
  const yearsIn = (step, days) => problem.outcomes[step][0].inflows.map(({ volumes }) => flows(volumes, days));
  expect(yearsIn(2, 31)).toEqual([...range(1, 4), ...range(6, 12)].map((year) => [year, 3]));
  expect(yearsIn(5, 30)).toEqual(range(1, 12).map((year) => [year, 6]));
  expect(history.map(({ year }) => year)).toEqual(range(2001, 2012).filter((year) => year !== 2005));
  expect(warnings.join("\n")).toMatch(/inflows.records.lower.*2005-03-01/);
  expect(warnings.join("\n")).toMatch(/inflows.records.lower.*2007-06-01/);
});

test("a year may cross New Year and last two, and leaving one out leaves none of its dates", async () => {
  const study = await open(["calendar.start=2027-10-01", "steps=24"]);
  expect(study.history.map(({ year }) => year)).toEqual(range(2001, 2010));
  expect([0, 3, 15].map((step) => flows(study.history[0].inflows[step], 31))).toEqual([
    [1, 10],
    [2, 1],
    [3, 1],
  ]);
  const { problem, solver } = withoutYear(study, 2004);
  for (const january of [3, 15]) {
    expect(problem.outcomes[january][0].inflows.map(({ volumes }) => flows(volumes, 31)[0])).toEqual([
      ...range(1, 4),
      ...range(7, 12),
    ]);
  }
  expect([problem.grid, solver.name]).toEqual([study.problem.grid, study.solver.name]);
  expect((await refusal(() => withoutYear(study, 1990))).message).toMatch(/no record of 1990/);
});

test("days and weeks keep their length, with or without 29 February", async () => {
  const days = await open(["calendar={start: 2028-02-28, step: day}", "steps=3"]);
  expect(days.history.map(({ inflows }) => inflows.map((volumes) => flows(volumes, 1)[1]))).toEqual(
    new Array(12).fill([2, 2, 3]),
  );
  const weeks = await open(["calendar.step=week", "steps=52"]);
  expect(weeks.history.map(({ inflows }) => [...new Set(inflows.map((volumes) => flows(volumes, 7)[0]))])).toEqual(
    range(1, 12).map((year) => [year]),
  );
});

test("known inflows join a record, and paired prices go with their year", async () => {
  const { problem } = await open([
    "inflows.records.lower=null",
    "inflows.values.lower=2 m3/s",
    PRICED,
    "prices.paired=true",
  ]);
  expect(problem.outcomes[0].map(({ inflows, prices }) => [...flows(inflows[0].volumes, 31), prices[0].price])).toEqual(
    range(1, 12).map((year) => [year, 2, 100 - year]),
  );
});

test("a definition and a policy need no file, and the policy keeps what was fitted", async () => {
  const study = await open([PRICED, "steps=2", "inflows.outcomes=3"]);
  expect(createStudy(study.definition, { registry }).problem.outcomes).toEqual(study.problem.outcomes);
  const solved = await solveStudy(study);
  const definition = { ...study.definition, inflows: { ...study.definition.inflows, outcomes: 5 } };
  const opened = decodePolicy(encodePolicy({ ...solved, study: { ...study, definition } }), { registry }).study;
  expect([opened.problem.outcomes, opened.history]).toEqual([study.problem.outcomes, study.history]);
  expect((await refusal(() => studyOf(study.definition, { steps: 3 }))).message).toMatch(/made for another calendar/);
});

test("regimes fitted from years that never change rank are nearly sure to last", async () => {
  const { regimes } = (await open(["regimes={fit: 2}"])).problem;
  expect(regimes.names).toEqual(["dry", "wet"]);
  expect(regimes.limits[3][0]).toBeCloseTo((6.5 + 4) * 2.592, 9);
  expect(regimes.transitions[3]).toEqual([
    [expect.closeTo(1, 2), expect.closeTo(0, 2)],
    [expect.closeTo(0, 2), expect.closeTo(1, 2)],
  ]);
  expect(regimes.transitions.flat(2).every((chance) => chance > 0)).toBe(true);
  expect((await open(["regimes={fit: 3, initial: wet}"])).problem.regimes.initial).toEqual([0, 0, 1]);
});

test("fitted regimes keep each step's mean and hold their own outcomes, through ties and gaps", () => {
  const rowsOf = (entry, minLength) =>
    fc.array(fc.array(entry, { minLength: 4, maxLength: 4 }), { minLength, maxLength: 14 });
  const volume = fc.oneof(fc.constant(0), fc.nat(2), fc.nat(30));
  const given = fc.tuple(
    rowsOf(volume, 10),
    rowsOf(fc.option(volume), 0),
    fc.integer({ min: 2, max: 5 }),
    fc.constantFrom(undefined, 2),
  );
  return holdsFor(150, given, ([full, gappy, fit, outcomes]) => {
    const rows = [...full, ...gappy];
    const table = { ...base.calendar, years: Object.fromEntries(rows.map((row, index) => [1990 + index, row])) };
    const inflows = { records: { upper: { file: "r.csv", table } }, values: { lower: 0.1 }, outcomes };
    const { problem } = studyOf(base, { steps: 3, inflows, regimes: { fit } });
    for (const step of [0, 1, 2]) {
      const seen = rows.map((row) => row[step + 1]).filter((value) => value !== null);
      const all = outcomesAfter(problem, step).flatMap(({ regime, inflows }) =>
        inflows.map((each) => ({ regime, ...each })),
      );
      expect(all.reduce((sum, { volumes, weight }) => sum + weight * volumes[0], 0)).toBeCloseTo(
        seen.reduce((a, b) => a + b) / seen.length,
        7,
      );
      expect(all.map(({ volumes }) => regimeOf(problem, step, volumes))).toEqual(all.map(({ regime }) => regime));
      expect(problem.outcomes[step].map(({ inflows }) => inflows.length > 0)).toEqual(new Array(fit).fill(true));
    }
  });
});

test.each([
  [["calendar=null"], /records.upper is a record, which needs a calendar/],
  [["inflows.records.lower=null"], /values.lower is missing/],
  [["inflows.records.lowr={file: r.csv, column: lower, unit: cfs}"], /Did you mean "lower"/],
  [["inflows.records.lower.column=middle"], /inflows.records.lower.*middle/],
  [["inflows.records.lower.unit=null"], /inflows.records.lower.*unit/],
  [["inflows.records.lower.unit=gallons"], /gallons/],
  [["inflows.records.lower=r.csv"], /write \{file: r.csv\}/],
  [["inflows.values.lower=1"], /so is the dam's record/],
  [["inflows.records.lower=null", "steps=1", "inflows.values.lower=[[1, 2]]"], /several outcomes/],
  [["inflows.weights=1"], /cannot go with inflows.records/],
  [["prices.paired=true"], /needs both/],
  [["prices.record={file: r.csv, column: price}"], /cannot go with prices.record/],
  [["regimes={fit: 2, names: [a, b, c]}"], /3 names for 2 regimes/],
])("%j is refused", async (set, message) => {
  expect((await refusal(() => open(set))).message).toMatch(message);
});

test("too few years are a warning, and then an error", async () => {
  const short = daily((date) => date > "2003-12-32");
  expect((await open([], () => short)).warnings.join()).toMatch(/only 3 years/);
  expect((await refusal(() => open(["regimes.fit=2"], () => short))).message).toMatch(/3 years.*needs 4/);
  expect((await refusal(() => open([], () => daily((date) => date.includes("-08-"))))).message).toMatch(
    /no year with data.*2027-08-01/,
  );
});

test("a record that cannot be had is reported with the study's other faults", async () => {
  const error = await refusal(() =>
    loadStudy(inRepository("examples/daily-record.yaml"), {
      registry,
      set: ["inflows.records.lake.file=none.csv", "grid=0"],
    }),
  );
  expect(error.message).toMatch(/none.csv.*no such file/);
  expect(error.faults).toHaveLength(2);
  expect((await refusal(() => example("daily-record"))).message).toMatch(/has not been read.*loadStudy/);
  const huge = () => Promise.reject(new HeadraceError("too-large", "It is too large."));
  expect((await refusal(() => open([], huge))).code).toBe("too-large");
});

test("the example's record is what its script makes, and it persists", async () => {
  const made = execFileSync(process.execPath, [inRepository("scripts/synthetic-record.mjs")], { encoding: "utf8" });
  expect(made === readFileSync(inRepository("examples/daily-record.csv"), "utf8")).toBe(true);
  const { problem, history } = await loadStudy(inRepository("examples/daily-record.yaml"), { registry });
  expect(history).toHaveLength(24);
  const dry = problem.regimes.names.indexOf("dry");
  const staysDry = problem.regimes.transitions.flatMap((rows) => rows[dry].slice(0, dry + 2));
  expect(staysDry.reduce((sum, chance) => sum + chance, 0) / 12).toBeGreaterThan(0.65);
});
