// What the commands show of memory, and of a plan from today.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { beforeAll, expect, test } from "vitest";
import { examplePath, workbench } from "./harness";

const { path, run, succeed, json } = workbench();
const read = (file) => readFileSync(path(file), "utf8");
const rowsOf = (text) => parse(text, { columns: true, bom: true });
const distinct = (rows, key) => [...new Set(rows.map((row) => row[key]))];
const chartsOf = (file) =>
  Object.fromEntries(
    [...read(file).matchAll(/download="([^"]*)\.csv" href="data:text\/csv[^,]*,([^"]*)"/g)].map(([, id, text]) => [
      id,
      rowsOf(decodeURIComponent(text)),
    ]),
  );

const TODAY = "--set=today={date: 2027-05-01, storage: {lake: 40}}";
const PRICED = "--set=prices.memory=normal-scores";

beforeAll(() => {
  for (const file of ["gauge.csv", "prices.csv"])
    copyFileSync(new URL(`../../../examples/tutorial/${file}`, import.meta.url), path(file));
  const study = {
    version: 2,
    steps: 12,
    grid: 5,
    calendar: { start: "2027-01-01", step: "month" },
    dams: [{ name: "lake", storage: { max: 60, initial: 30 }, release: { max: 25 }, production: 100 }],
    constraints: [
      { use: "tourist", name: "summer", min: 30, at: [3, 4, 6, 7], probability: 0.6 },
      { use: "tourist", name: "winter", min: 5, at: [1], probability: 0.6 },
    ],
    inflows: { records: { lake: { file: "gauge.csv" } } },
    prices: { record: { file: "prices.csv" }, outcomes: 2 },
  };
  writeFileSync(path("lake.json"), JSON.stringify(study));
  succeed("solve", "lake.json", PRICED, "--out=paired");
  succeed("solve", "lake.json", TODAY, "--out=today");
});

test("inspect gives one fit for a record, its study and its policy", () => {
  const fits = ["gauge.csv", "lake.json", "today"].map((file) => json("inspect", file).fit);
  for (const { series } of fits) expect(series[0].driestRuns).toEqual(fits[0].series[0].driestRuns);
  expect(fits.map(({ without }) => without)).toEqual([[], [], ["today"]]);
  expect(succeed("inspect", "gauge.csv")).toMatch(/Inflow, 12 months +[\d.]+ +20\d\d-\d\d-01 to .*within the model's/s);
  expect(succeed("inspect", "lake.json", "--set=inflows.memory=none")).toMatch(
    /independent months.*forgets sooner.*may understate droughts/s,
  );
});

test("a short record is no error, and a flag for the other kind of file is", () => {
  writeFileSync(path("short.csv"), read("gauge.csv").split("\n").slice(0, 41).join("\n"));
  expect(succeed("inspect", "short.csv")).toMatch(/needs 8 years of every month: its thinnest month has 3/);
  expect(json("inspect", "short.csv").fit.tooShort).toEqual({ years: 3, needed: 8 });
  for (const [args, message] of [
    [["lake.json", "--step=week"], /--step is for a record/],
    [["gauge.csv", "--set=grid=1"], /--set is for a study/],
    [["gauge.csv", "--report=gauge.csv"], /already uses that file/],
    [[examplePath("tourist")], /has no records/],
  ])
    expect(run("inspect", ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("water values are printed for three rivers, and saved for all", () => {
  const three = ["dry", "normal", "wet"].map((name) => `${name}, middle price`);
  const printed = (...args) => distinct(rowsOf(succeed("water-values", "paired", ...args)), "regime");
  expect(printed()).toEqual(three);
  expect(printed("--regime=dry-2", "--regime=wet, high price")).toEqual(["dry-2, middle price", "wet, high price"]);
  expect(printed("--regime=all")).toHaveLength(27);
  expect(succeed("water-values", "paired", "--table", "--out=all.csv").match(/(?<=after a ").*(?=")/g)).toEqual(three);
  expect(distinct(rowsOf(read("all.csv")), "regime")).toHaveLength(27);
  expect(distinct(json("water-values", "paired").values, "regime")).toHaveLength(27);
  expect(run("water-values", "paired", "--regime=nomal").stderr).toContain('Did you mean "normal"?');
});

test("the report has three charts of water values, and the fit of inflows and prices", () => {
  succeed("report", "paired", "--scenarios=50", "--no-backtest");
  const ids = Object.keys(chartsOf("report.html"));
  expect(ids.filter((id) => id.startsWith("water-values"))).toHaveLength(3);
  expect(ids).toEqual(expect.arrayContaining(["fit-inflow-record", "fit-inflow-run-12", "fit-price-correlation"]));
  expect(read("report.html")).not.toMatch(/NaN|undefined|null/);
});

test("the kernel has a table for each of three regimes, from today", () => {
  const printed = succeed("kernel", "lake.json", TODAY, "--gain=100000", "--probability=0.5", "--csv=kernel.csv");
  expect(printed.match(/(?<=After a ").*(?=")/g)).toEqual(["dry", "normal", "wet"]);
  expect(printed).toMatch(/^Storage +4 +5 /m);
  const rows = rowsOf(read("kernel.csv"));
  expect([rows[0].step, distinct(rows, "regime").length]).toEqual(["4", 9]);
});

test("validate says what is known of the future, and what is left to check", () => {
  const forecast = "--set=inflows.forecast={lake: {during: {from: 4, to: 7}, total: 30, error: 20%}}";
  const printed = succeed(
    "validate",
    "lake.json",
    TODAY,
    PRICED,
    forecast,
    "--set=prices.forward=70",
    "--set=grid=3.3333333333",
  );
  expect(printed.split("\n")).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/grid 3\.33333 hm3$/),
      'Memory: normal-scores for inflows (9 regimes, from "dry-2" to "wet+1"); normal-scores for prices (3 regimes)',
      "Forecast: lake, 30 hm3 ± 20% (standard deviation) from step 4 to step 7",
      "Forward curve: given in the study, as the mean of each step's prices",
      "Today: 2027-05-01 (step 4), 8 months left, lake at 40 hm3, no history",
      "Constraint summer is checked on 2 more dates: 2027-07-01, 2027-08-01",
      "Constraint winter has no date left to check.",
    ]),
  );
});

test("decide sets the inflow among the recorded years", () => {
  const ask = ["--step=4", "--storage=40", "--price=60"];
  const mays = json("inspect", "gauge.csv").periods.filter(({ start }) => /^(?!2009).*-05-01/.test(start));
  const drier = mays.filter(({ value }) => value < 10).length;
  expect(succeed("decide", "today", ...ask, "--inflow=10")).toContain(
    `of 29 recorded years, ${drier} were drier than this month's 10 hm3 and ${29 - drier} wetter.`,
  );
  expect(succeed("decide", "today", ...ask, "--inflow=1")).toMatch(/dry-2 \(number 1 of 9.*\nThe river is very dry/);
  succeed("solve", "lake.json", "--set=decide=before-inflow", "--set=constraints=[]", "--out=early");
  expect(succeed("decide", "early", ...ask, "--regime=wet+1")).toMatch(/The river is very wet.*last month's regime/);
});

test("a lake's results start today, and its JSON keeps every index", () => {
  const printed = succeed("simulate", "today", "--scenarios=20", "--trajectories=years.csv");
  expect(printed).toContain("for the rest of the year, from 2027-05-01 (step 4)");
  expect(printed).not.toContain("2027-04-01");
  expect(rowsOf(read("years.csv"))).toHaveLength(20 * 8);
  const { firstStep, dams } = json("simulate", "today", "--scenarios=20");
  expect([firstStep, dams[0].release.length]).toEqual([4, 12]);

  expect(succeed("report", "today", "--scenarios=50", "--no-backtest")).toContain("gain for the rest of the year is");
  succeed("compare", "today", "today", "--scenarios=20", "--report=compare.html");
  const charts = { ...chartsOf("report.html"), ...chartsOf("compare.html") };
  for (const id of ["storage", "release", "water-values-regime0", "compare-storage"])
    expect(charts[id][0].date, id).toBe("2027-05-01");
  expect(charts["release-by-price"].filter(({ price_per_mwh }) => price_per_mwh === "0")).toEqual([]);
});

test("a valley's prices of water start today", () => {
  const today = "--set=today={step: 1, storage: {left: 1, right: 1, junction: 1}}";
  succeed("solve", examplePath("confluence"), today, "--set=constraints=[]", "--out=valley");
  const printed = succeed("link-prices", "valley", "--scenarios=5", "--csv=links.csv");
  expect([/^ +0 /m.test(printed), /^ +1 /m.test(printed)]).toEqual([false, true]);
  expect(rowsOf(read("links.csv"))[0].step).toBe("1");
  expect(json("link-prices", "valley", "--scenarios=5").firstStep).toBe(1);
  succeed("report", "valley", "--scenarios=20", "--out=valley.html");
  const timed = Object.values(chartsOf("valley.html")).flatMap(([first]) => first.step ?? first.instant ?? []);
  expect(new Set(timed)).toEqual(new Set(["1"]));
});
