import { truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { daily, FEBRUARY, text } from "../../../packages/records/test/files";
import { workbench } from "./harness";

const { path, run, succeed, json } = workbench();

const rows = daily(({ dd, mm, y, m, d, q }) => [
  `Mill;${dd}/${mm}/${y};${m === 1 && d > 9 ? -1 : q};1`,
  `Weir;${dd}/${mm}/${y};7;1`,
]);
writeFileSync(path("river.csv"), text("Site;Date;Upper;Lower", rows));
const chosen = ["river.csv", "--where", "Site=Mill", "--column", "up", "--unit", "m3/s", "--missing", "-1"];

test("inspect says how it read the file", () => {
  const printed = succeed("inspect", ...chosen);
  expect(printed).toMatch(/Layout +separated by semicolons, data from line 2, decimal point, day first/);
  expect(printed).toMatch(/Column +Upper\nUnit +m3\/s\nSpan +2019-12-01 to 2020-03-31: 100 values, one every day/);
  expect(printed).toMatch(/Gaps +22 days.*2020-01-10 to 2020-01-31\nLeft out +1 month.*2020-01-01/);
  expect(printed).toMatch(/2020-02-01 +14\.4072 +100%/);
});

test("its JSON has the periods, and those left out", () => {
  const result = json("inspect", ...chosen, "--step", "month");
  expect(result).toMatchObject({ kind: "inflow", column: "Upper", step: "month", omitted: [{ start: "2020-01-01" }] });
  expect(result.periods[1]).toEqual({ start: "2020-02-01", value: expect.closeTo(FEBRUARY, 9), coverage: 1 });
  expect(json("inspect", ...chosen, "--step", "week").periods[0].start).toBe("2019-12-02");
});

test.each([
  [["river.csv"], /--column/],
  [["river.csv", "--column", "3"], /--unit/],
  [["river.csv", "--column", "3", "--unit", "cfs"], /--where Site=Mill/],
  [["river.csv", "--where", "Site"], /Country=France/],
  [[...chosen, "--step", "year"], /month, week, day/],
  [[...chosen, "--date-order", "mdy"], /river\.csv:\d+ .*13\/12\/2019/],
  [["absent.csv"], /no such file/],
])("%j is refused", (args, pattern) => {
  const { status, stdout, stderr } = run("inspect", ...args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(pattern);
});

test("a file past the limit is refused", () => {
  writeFileSync(path("huge.csv"), "");
  truncateSync(path("huge.csv"), 200_000_001);
  expect(run("inspect", "huge.csv")).toMatchObject({ status: 2, stderr: expect.stringContaining("200 MB") });
});
