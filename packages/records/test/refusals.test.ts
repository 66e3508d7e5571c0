import { MOST_RECORD_BYTES, readRecord } from "@headrace/records";
import fc from "fast-check";
import { expect, test } from "vitest";
import { holdsFor, refusal } from "../../../test/support";
import { comma, daily, plain, range, text, workbook } from "./files";

const FLAGS = { spelling: "flags", file: "river.csv" };
const two = (header) =>
  text(
    header,
    daily(({ iso, q }) => `${iso},${q},${2 * q}`),
  );

test.each([
  ["no unit", plain("Date,Inflow"), {}, /no unit.*--unit/],
  ["a unit for each square kilometre", plain("Date,Runoff (l/s/km2)"), {}, /--unit/],
  ["a level under a title about flows", `Flows in m3/s\n${plain("Date,Level (m)")}`, {}, /--unit/],
  ["a capacity in the title", `Lake of 80 hm3\nCapacity (hm3),80\n${plain("Date,Inflow")}`, {}, /--unit/],
  ["two units in the notes", `Flows in m3/s or cfs\n${plain("Date,Inflow")}`, {}, /several units.*--unit/],
  ["an unknown unit", plain(), { unit: "gallons" }, /--unit is "gallons".*acre-feet/],
  ["a price for an inflow", plain("Date,EUR/MWh"), { kind: "inflow" }, /not a unit of inflow/],
  ["two series", two("Date,Mill,Weir"), { unit: "m3/s" }, /2 "Mill", 3 "Weir".*--column/],
  ["a multiple that is not known", plain("Date,Inflow (10^9 m3)"), {}, /--unit/],
  ["a multiple after the unit", plain("Date,Inflow (m3/s x 1000)"), {}, /--unit/],
  ["a start of two names", two("Date,Mill A,Mill B"), { column: "Mill" }, /fits 2 "Mill A", 3 "Mill B"/],
  ["a misspelt column", two("Date,Mill,Weir"), { column: "Wair" }, /Did you mean "Weir"/],
  ["a column past the last", plain(), { column: 3 }, /1 to 2/],
  ["the column of dates", plain(), { column: 1 }, /holds dates/],
  [
    "an empty column beside flags",
    text(
      "Date,Flow (m3/s),Quality",
      daily(({ iso }) => `${iso},,255`),
    ),
    {},
    /Every value of "Flow/,
  ],
  [
    "series in rows",
    text(
      "Site,Date,m3/s",
      daily(({ iso }) => [`A,${iso},1`, `B,${iso},2`]),
    ),
    {},
    /--where Site=A/,
  ],
  [
    "a series that is not there",
    text(
      "Site,Date,m3/s",
      daily(({ iso }) => `Mill,${iso},1`),
    ),
    { where: { Site: "Mil" } },
    /Did you mean "Mill"/,
  ],
  ["two values for a date", `${plain()}2020-02-03,99\n`, {}, /river.csv:124 .*2020-02-03.*line 66/],
  [
    "an open date order",
    text(
      "Date,m3/s",
      range(9, 1).map((d) => `0${d}/03/2020,1`),
    ),
    {},
    /"01\/03\/2020".*--date-order dmy or --date-order mdy/,
  ],
  ["both date orders", "Date,m3/s\n13/01/2020,1\n01/14/2020,1\n15/01/2020,1", {}, /:3 .*01\/14\/2020.*--date-order/],
  ["a date that does not exist", `${plain()}2021-02-29,1\n`, {}, /:124 .*2021-02-29/],
  [
    "an open decimal mark",
    "Date;m3/s\n01.03.2020;1.234\n02.03.2020;2.345",
    {},
    /--decimal "\." for 1.234, or --decimal "," for 1234/,
  ],
  ["the wrong decimal mark", plain(), { decimal: "," }, /"12.25" is not.*--decimal/],
  [
    "commas within and between cells",
    text(
      "Date,m3/s",
      daily(({ iso, q }) => `${iso},${comma(q)}`),
    ),
    {},
    /more cells.*--decimal/,
  ],
  ["a broken number", plain().replace("12.75", "12.7.5"), {}, /:4 .*"12.7.5".*--missing/],
  [
    "years that begin in October",
    "Year,Oct,Nov,Dec,Jan\n2019,1,2,3,4\n2020,1,2,3,4",
    { unit: "hm3" },
    /--water-year start/,
  ],
  [
    "a value a year",
    text(
      "Date,m3/s",
      range(9, 2001).map((y) => `${y}-01-01,1`),
    ),
    {},
    /more than a month apart/,
  ],
  ["two like tables", text("Mill", plain(), "Weir", plain()), {}, /2 tables.*--sheet/],
  [
    "two like sheets",
    workbook({ A: daily(({ iso }) => [iso, 1]), B: daily(({ iso }) => [iso, 2]) }),
    {},
    /"A".*"B".*--sheet/,
  ],
  ["no dates", "a,b\n1,2\n3,4\n", {}, /needs a date/],
  ["nothing", " \n", {}, /empty/],
  ["a web page", "<!DOCTYPE html><p>Not found", {}, /web page/],
  ["an old workbook", Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0), {}, /Save it as plain xlsx/],
  ["half a workbook", workbook({ A: [["a"]] }).slice(0, 300), {}, /damaged/],
])("%s is refused", async (_, content, options, pattern) => {
  expect((await refusal(() => readRecord(content, { ...FLAGS, ...options }))).message).toMatch(pattern);
});

test("a study's refusals spell options as keys", async () => {
  const { message } = await refusal(() => readRecord("Date,m3/s\n01/02/2020,1\n01/03/2020,1\n01/04/2020,1"));
  expect(message).toContain("`dateOrder: dmy`");
});

test.each([
  ["an overridden unit", plain(), { unit: "cfs" }, /in m3\/s, but it was read in cfs/],
  ["a unit on one of two columns", two("Date,Mill (m3/s),Weir"), {}, /3 "Weir".*--column/],
  ["words among the values", plain().replace("12.75", "Ice"), {}, /"Ice" \(first on line 4\)/],
  ["a row without a date", plain().replace("2020-01-05", "2O20-01-05"), {}, /Line 37 has no date/],
  ["a repeated negative", plain().replaceAll("12.75", "-1"), {}, /--missing -1/],
  [
    "one station after another",
    text(
      "Station,Date,m3/s",
      daily(({ iso, m }) => `${m > 2 ? "A" : "B"},${iso},1`),
    ),
    {},
    /--where Station=A/,
  ],
])("%s is read with a warning", async (_, content, options, pattern) => {
  expect((await readRecord(content, { ...FLAGS, ...options })).warnings.join("\n")).toMatch(pattern);
});

test("what is too large is refused before it is parsed", async () => {
  // Its last part is declared to be larger than it is, though no larger than it could be.
  const inflating = Buffer.from(workbook({ A: [["a"]] }, { "xl/noise.xml": range(100_000).map(Math.sin).join() }));
  inflating.writeUInt32LE(MOST_RECORD_BYTES + 1, inflating.lastIndexOf("PK\x01\x02") + 24);
  const farCell = '<worksheet><sheetData><row r="999999"><c r="XFD999999"><v>1</v></c></row></sheetData></worksheet>';
  const sparse = workbook({ A: [] }, { "xl/worksheets/sheet0.xml": farCell });
  for (const content of [new Uint8Array(MOST_RECORD_BYTES + 1), "1\n".repeat(3_000_001), inflating, sparse])
    expect(await refusal(() => readRecord(content))).toMatchObject({
      code: "too-large",
      message: expect.stringMatching(/limit of/),
    });
});

test("any jumble of cells is read to finite figures, or refused", () => {
  const cell = fc.constantFrom(
    ...'|2020-01-31|2020-02-01 24:00|1/2/20|13.01.2020|2020|1990/91|Jan|Feb|Mar|Year|Month|Day|Hour|Date|m3/s|1|2|25|1,5|1.234|-999|43831|20200101|12:30|"|#|NA|2020-W53'.split(
      "|",
    ),
  );
  const rows = fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 6 });
  return holdsFor(500, fc.tuple(rows, fc.constantFrom(",", ";", " ")), async ([cells, separator]) => {
    const content = text(cells.map((row) => row.join(separator)));
    const series = await readRecord(content, { unit: "hm3" }).catch((error) => {
      expect(error.name, error.stack).toBe("HeadraceError");
    });
    if (series) expect(series.over(series.from, "2100-01-01").coverage).toBeGreaterThanOrEqual(0);
  });
});
