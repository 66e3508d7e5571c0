import { periodsOf, readRecord } from "@headrace/records";
import { expect, test } from "vitest";
import { refusal } from "../../../test/support";

const days = (heading, cell) => `${heading}\n${[1, 2, 3].map((day) => `2020-01-0${day}${cell(day)}`).join("\n")}`;
const volumes = async (text, options, step = "day") =>
  periodsOf(await readRecord(text, options), step).periods.map(({ value }) => Number(value.toFixed(9)));

test.each([
  "Storage (hm3)",
  "Outflow (m3/s)",
  "Débit turbiné (m3/s)",
  "Speicherinhalt (hm3)",
  "Vazão defluente (m3/s)",
])("%s is read as inflow with a warning, unless it is named", async (name) => {
  const text = days(`Date,${name}`, (day) => `,${day * 3}`);
  expect((await readRecord(text)).warnings).toEqual([expect.stringMatching(/was read as the inflow/)]);
  expect((await readRecord(text, { column: 2 })).warnings).toEqual([]);
});

test("an inflow that names its lake is not doubted", async () => {
  expect((await readRecord(days("Date,Inflow to storage (hm3)", (day) => `,${day * 3}`))).warnings).toEqual([]);
});

test("an unknown unit is named", async () => {
  const { message } = await refusal(() => readRecord(days("Date,Flow (MGD)", (day) => `,${day * 3}`)));
  expect(message).toMatch(/"MGD", which is not a known unit/);
});

test("a unit may stand in every cell, if it is the same", async () => {
  expect(await volumes(days("Date,Flow", (day) => `,${day}.5 m3/s`))).toEqual([0.1296, 0.216, 0.3024]);
  const mixed = days("Date,Flow", (day) => `,${day}.5 ${day > 2 ? "l/s" : "m3/s"}`);
  expect((await refusal(() => readRecord(mixed))).message).toMatch(/"3.5 l\/s" is not in m3\/s/);
  const contrary = days("Date,Flow (cfs)", (day) => `,${day}.5 m3/s`);
  expect((await refusal(() => readRecord(contrary))).message).toMatch(/several units/);
});

test.each([",", ";", "\t"])("a bare hour may follow the date, before %j", async (separator) => {
  const rows = Array.from({ length: 48 }, (_, hour) => {
    const day = 1 + Math.floor(hour / 24);
    return `2020-01-0${day} ${`${hour % 24}`.padStart(2, "0")}${separator}${10 * day}`;
  });
  expect(await volumes(`Time${separator}Flow (m3/s)\n${rows.join("\n")}`)).toEqual([0.864, 1.728]);
});

test("a value with a decimal comma is not taken for an hour", async () => {
  const text = days("Date Inflow", (day) => ` 1${day},5`);
  expect(await volumes(text, { unit: "hm3" })).toEqual([11.5, 12.5, 13.5]);
});

test.each([",", ";", " "])("years by months may be in exponent notation, apart by %j", async (separator) => {
  const heading = "Year Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  const years = [1999, 2000, 2001].map((year) => [year, ...heading.slice(1).map((_, month) => year - 1990.5 + month)]);
  const rows = [heading, ...years.map((row) => row.map((value) => value.toExponential(3)))];
  const text = rows.map((row) => row.join(separator)).join("\n");
  expect(await volumes(text, { unit: "hm3" }, "month")).toEqual(years.flatMap((row) => row.slice(1)));
});
