// The commands on a study with records, a calendar, regimes and plant physics.
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { examplePath, workbench } from "./harness";

const { path, run, succeed, json } = workbench();
const rowsOf = (name) => parse(readFileSync(path(name)), { columns: true, cast: true });
const refused = (message, ...args) =>
  expect(run(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

const STUDY = `
version: 1
name: Tarn
calendar: {start: 2027-01-01, step: month}
steps: 4
grid: 1
dams:
  - name: tarn
    storage: {max: 12, initial: 3}
    release: {min: 2, max: 6}
    production: 10
    shortageCost: 50
constraints:
  - {use: tourist, min: 4, during: {from: 2027-03-01, to: 2027-04-01}, probability: 0.5}
inflows:
  records:
    tarn: {file: flows.csv, unit: hm3}
prices:
  values: [[4, 8], 5, 6, 9]
`;

beforeAll(() => {
  const months = Array.from({ length: 12 * 12 }, (_, index) => {
    const [year, month] = [Math.floor(index / 12), index % 12];
    return `${2001 + year}-${`${month + 1}`.padStart(2, "0")}-01,${(year % 3) * 3 + ((year + month) % 2)}`;
  });
  writeFileSync(path("flows.csv"), `date,flow\n${months.join("\n")}\n`);
  writeFileSync(path("tarn.yaml"), STUDY);
  succeed("solve", "tarn.yaml", "--out=plain");
  succeed("solve", "tarn.yaml", "--set=regimes.fit=2", "--set=discount=0.9", "--out=fitted");
});

test("validate and solve say what they read, pass on warnings, and keep off the records", () => {
  expect(succeed("validate", "tarn.yaml")).toMatch(/4 months from 2027-01-01.*\nInflows: 12 years, 2001 to 2012/);
  expect(json("solve", "tarn.yaml").records).toEqual([
    { dam: "tarn", file: "flows.csv", years: 12, first: 2001, last: 2012 },
  ]);
  for (const command of ["validate", "solve", "backtest"]) {
    const { stdout, stderr } = run(command, "tarn.yaml", "--set=regimes.fit=3", "--json");
    expect(JSON.parse(stdout).warnings[0]).toMatch(/transitions are rough/);
    expect(stderr.match(/transitions are rough/g)).toHaveLength(1);
  }
  refused(/already uses that file/, "solve", "tarn.yaml", "--out=flows.csv");
  refused(/already uses that file/, "backtest", "tarn.yaml", "--csv=flows.csv");
});

describe("backtest", () => {
  test("gives the same from a study and from its policy, in every form", () => {
    const result = json("backtest", "tarn.yaml", "--csv=years.csv");
    expect(json("backtest", "plain")).toEqual(result);
    expect(rowsOf("years.csv").map((row) => [row.year, row.gain, row.share, row["held:tourist"]])).toEqual(
      result.years.map(({ year, gain, foresight, constraints }) => [
        year,
        expect.closeTo(gain, 6),
        expect.closeTo(foresight.share, 6),
        expect.closeTo(constraints[0].held, 6),
      ]),
    );
    expect(succeed("backtest", "plain")).toMatch(/2001\*.*missed by[\s\S]*Wilson[\s\S]*lack the prices of 12 years/);
  });

  test("leaves years out, and refuses what it cannot do", () => {
    const { years, leaveOut } = json("backtest", "fitted", "--leave-out", "--years=2002,2005-2006");
    expect([leaveOut, years.map(({ year }) => year)]).toEqual([true, [2002, 2005, 2006]]);
    refused(/this is a policy/, "backtest", "plain", "--set=grid=2");
    refused(/inflows\.records/, "backtest", examplePath("tourist"));
    refused(/as 1989,2003-2005/, "backtest", "plain", "--years=2005-2002");
    refused(/no such file/, "backtest", "absent.yaml");
  });
});

test("simulate's shortage report is that of its trajectories, whose rows add up to the gain", () => {
  const args = ["simulate", "fitted", "--scenarios=300"];
  const { dams, dates, gain } = json(...args, "--trajectories=all.csv");
  const rows = rowsOf("all.csv");
  const short = rows.filter(({ step, shortage_hm3 }) => step === 3 && shortage_hm3 > 0);
  expect(dates).toEqual(["2027-01-01", "2027-02-01", "2027-03-01", "2027-04-01", "2027-05-01"]);
  expect(short[0]).toMatchObject({ date: "2027-04-01", regime: "dry" });
  expect(dams[0].shortage.steps[3]).toMatchObject({
    probability: short.length / 300,
    mean: expect.closeTo(mean(short.map((row) => row.shortage_hm3)), 9),
  });
  expect(dams[0].shortage.probability).toBe(
    new Set(rows.filter((row) => row.shortage_hm3 > 0).map((row) => row.scenario)).size / 300,
  );
  expect(4 * mean(rows.map((row) => row.gain + row.final_value))).toBeCloseTo(gain.mean, 6);
  expect(succeed(...args)).toMatch(/discounted[\s\S]*Shortage of the minimum release[\s\S]*end +2027-05-01/);
});

describe("decide", () => {
  test.each([
    ["after-inflow", (row) => [`--inflow=${row.inflow_hm3}`]],
    ["before-inflow", (row) => [`--regime=${row.regime}`]],
  ])("repeats a simulated year by date, deciding %s", (order, known) => {
    const settings = ["regimes.fit=2", `decide=${order}`, "dams.0.evaporation=1", "constraints.0.probability=0.3"];
    succeed("solve", "tarn.yaml", ...settings.map((each) => `--set=${each}`), `--out=${order}`);
    succeed("simulate", order, "--scenarios=1", "--seed=3", "--trajectories=year.csv");
    for (const row of rowsOf("year.csv")) {
      const ask = [`--date=${row.date.replace(/01$/, "17")}`, `--storage=${row.storage_hm3}`, ...known(row)];
      expect(json("decide", order, ...ask, `--price=${row.price_per_mwh}`, "--history=year.csv")).toMatchObject({
        step: row.step,
        date: row.date,
        regime: row.regime,
        dams: [{ release: row.release_hm3, evaporation: row.evaporation_hm3 }],
      });
    }
  });

  test("gives the minimum release as a reason, in the money of the step", () => {
    const ask = ["decide", "fitted", "--step=1", "--storage=1", "--inflow=0", "--price=5"];
    expect(json(...ask).dams[0]).toMatchObject({ minimum: 2, shortage: 1, gain: expect.closeTo(1 * 10 * 5 - 50, 9) });
    expect(succeed(...ask)).toMatch(/minimum release of 2 hm3 allows no less.\nThe water falls 1 hm3 short/);
  });

  test("asks for what it lacks", () => {
    const ask = ["--storage=3", "--price=5"];
    refused(/--step or --date/, "decide", "plain", ...ask, "--inflow=1");
    refused(/--inflow/, "decide", "plain", ...ask, "--step=0");
    refused(/before 2027-05-01/, "decide", "plain", ...ask, "--date=2027-05-01");
    refused(/not a date/, "decide", "plain", ...ask, "--date=2027-02-30");
    refused(/step before.*--regime: dry, wet/, "decide", "before-inflow", ...ask, "--step=0");
    refused(/Did you mean "wet"/, "decide", "fitted", ...ask, "--step=0", "--inflow=0", "--regime=wett");
    refused(/is "dry", not "wet"/, "decide", "fitted", ...ask, "--step=0", "--inflow=0", "--regime=wet");
  });
});

test("water values are by date and regime, in the money of their own step", () => {
  succeed("solve", "tarn.yaml", "--set=regimes.fit=2", "--set=discount=0.5", "--set=constraints=[]", "--out=free");
  succeed("water-values", "free", "--out=values.csv");
  const last = rowsOf("values.csv").filter(({ date, storage_hm3 }) => date === "2027-04-01" && storage_hm3 === 0);
  expect(last.map(({ regime }) => regime)).toEqual(["dry", "wet"]);
  // In the last step an hm3 sells for 90, and saves at most 50 of shortage.
  expect(last[0].water_value_currency_per_hm3).toBeGreaterThan(90);
  expect(last[0].water_value_currency_per_hm3).toBeLessThanOrEqual(140);
  expect(last[1].water_value_currency_per_hm3).toBeLessThan(last[0].water_value_currency_per_hm3);
});

test("compare plays policies with and without fitted regimes, in any order", () => {
  expect(json("compare", "fitted", "plain", "--scenarios=50").warnings.join()).toMatch(
    /other inflows.*another discount/,
  );
  succeed("solve", "tarn.yaml", "--set=regimes.fit=3", "--out=three");
  expect(json("compare", "plain", "fitted", "three", "--scenarios=50").policies).toHaveLength(3);
});

test("a risk-adjusted value and an endless horizon are named as such", () => {
  const risk = "--set=risk={use: cvar, weight: 0.5, worst: 0.66}";
  expect(succeed("solve", examplePath("markov-valley"), risk, "--out=wary")).toMatch(
    /828\.157[\s\S]*Expected gain[\s\S]*risk-adjusted value/,
  );
  expect(succeed("simulate", "wary", "--scenarios=50")).toMatch(/gives as 828\.157.*only the mean/);
  expect(json("link-prices", "wary", "--scenarios=20").links[0].steps).toHaveLength(3);
  expect(succeed("solve", examplePath("irrigation"), "--out=endless")).toMatch(/discounted[\s\S]*endless/);
  expect(succeed("decide", "endless", "--step=0", "--storage=20", "--price=0")).toMatch(/before the inflow/);
});

test("solve lists a constraint's dates, and says when its gain holds a final value", () => {
  const valued = succeed("solve", "tarn.yaml", "--set=dams.0.finalValue={use: repeating}");
  expect(valued).toMatch(/tourist is checked on 2 dates: 2027-03-01, 2027-04-01.*include the final value/s);
  expect(succeed("solve", "tarn.yaml")).not.toMatch(/final value/);
});

test("decide takes a flow, dates the storages that it lacks, and knows an outage from a drought", () => {
  const ask = (policy, step, inflow) => [
    "decide",
    policy,
    `--step=${step}`,
    "--storage=8",
    `--inflow=${inflow}`,
    "--price=5",
  ];
  expect(json(...ask("plain", 0, "1 m3/s"))).toEqual(json(...ask("plain", 0, "2.6784")));
  refused(/a unit after each or after none/, ...ask("plain", 0, "1,5 m3/s"));
  const release = "{min: 2, max: 1.2 m3/s, outages: [{from: 2027-01-04, to: 2027-01-31}]}";
  succeed(
    "solve",
    "tarn.yaml",
    `--set=dams.0.release=${release}`,
    "--set=constraints.0.during.from=2027-02-01",
    "--set=constraints.0.probability=0.3",
    "--set=constraints.0.during.to=2027-05-01",
    "--out=outage",
  );
  expect(json(...ask("outage", 0, "1")).dams[0]).toMatchObject({ limit: "turbines", minimum: 2 });
  refused(/2 earlier storages.* instant 1 \(2027-02-01\) to instant 2 \(2027-03-01\)/, ...ask("outage", 3, "1"));
});

test("decide says that a valley's gain is the whole valley's", () => {
  succeed("solve", examplePath("hydro-valley"), "--out=valley");
  const args = ["--step=0", "--storage=100,100", "--inflow=10,10", "--price=5"];
  expect(succeed("decide", "valley", ...args)).toMatch(/Valley's gain now/);
});
