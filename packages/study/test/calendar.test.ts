import { parseStudy } from "@headrace/study";
import fc from "fast-check";
import { expect, test } from "vitest";
import { example, exampleText, holdsFor, refusal, registry } from "../../../test/support";

const dated = (...set) => example("tourist", "calendar={start: 2028-01-01, step: month}", ...set).problem;
const instants = (season) => dated("constraints.0.at=null", `constraints.0.${season}`).constraints[0].instants;

test("dates stand for instants", () => {
  expect(instants("at=[2028-07-01, 7, 2028-12-01]")).toEqual([6, 7, 11]);
  expect(instants("during={from: 2028-06-15, to: 2028-09-30}")).toEqual([6, 7, 8]);
  expect(instants("during={from: 2028-07-01, to: 2028-07-01}")).toEqual([6]);
});

test("dates work inside a plugin's own seasons, and in YAML 1.1", () => {
  const seasons = "spawning: {at: [2028-03-01], max: 50}, hatching: {during: {from: 2028-04-02, to: 5}, min: 20}";
  expect(dated(`constraints.0={use: ecological, probability: 0.5, ${seasons}}`).constraints[0].instants).toEqual([
    2, 4, 5,
  ]);
  const old = `%YAML 1.1\n---\n${exampleText("tourist")}calendar: {start: 2028-01-01, step: week}`;
  expect(parseStudy(old, { registry }).problem.calendar.start).toBe("2028-01-01");
});

test("a flow runs for each step's true length", () => {
  const { dams, outcomes } = dated(
    "dams.0.release={max: 10 m³/s, min: 100 L/s}",
    "inflows.values.lake=1000cfs",
    "dams.0.storage.initial=10000 acre-feet",
  );
  expect(dams[0].release.max.slice(0, 4)).toEqual([26.784, 25.056, 26.784, 25.92]);
  expect(dams[0].release.min[1]).toBeCloseTo(0.25056, 12);
  expect(dams[0].storage.initial).toBeCloseTo(12.33481838, 7);
  expect(outcomes[3][0].inflows[0].volumes[0]).toBeCloseTo(28.316846592 * 2.592, 9);
});

test("outages in steps include both ends", () => {
  const { max } = dated("dams.0.release.outages=[{from: 1, to: 2}, {from: 2, to: 3, max: 15}]").dams[0].release;
  expect(max.slice(0, 5)).toEqual([40, 0, 0, 15, 40]);
});

test("outages in dates give what the turbines can take day by day", () => {
  const date = (day) => new Date(Date.UTC(2028, 0, 1 + day)).toISOString().slice(0, 10);
  const outage = fc.record({ from: fc.nat(330), days: fc.nat(70), flow: fc.nat(12) });
  return holdsFor(40, fc.array(outage, { maxLength: 3 }), (outages) => {
    const given = outages.map(({ from, days, flow }) => ({
      from: date(from),
      to: date(from + days),
      max: `${flow} m3/s`,
    }));
    const { max } = dated(`dams.0.release={max: 10 m3/s, outages: ${JSON.stringify(given)}}`).dams[0].release;
    const months = new Array(11).fill(0);
    for (let day = 0; day < 335; day++) {
      const flows = outages.filter(({ from, days }) => day >= from && day <= from + days).map(({ flow }) => flow);
      months[Number(date(day).slice(5, 7)) - 1] += 0.0864 * Math.min(10, ...flows);
    }
    expect(max).toEqual(months.map((volume) => expect.closeTo(volume, 9)));
  });
});

test.each([
  ["constraints.0.at=[2028-07-10]", /nearest instants are 2028-07-01 and 2028-08-01/],
  ["constraints.0.at=[2027-07-01]", /runs from 2028-01-01 to 2028-12-01/],
  ["constraints.0.at=[01/07/2028]", /not a date/],
  [
    "constraints.0={use: tourist, min: 1, probability: 1, during: {from: 2028-07-02, to: 2028-07-30}}",
    /holds no instant/,
  ],
  ["constraints.0={use: tourist, min: 1, probability: 1, during: {from: 2028-11-01, to: 2028-02-01}}", /back to/],
  ["calendar.start=2027-02-29", /not a date/],
  ["calendar.start=9999-06-01", /years 1 to 8999/],
  ["calendar.step=year", /Choose from: month, week, day/],
  ["dams.0.storage.max=4 m3/s", /a flow. Give a volume/],
  ["dams.0.release.max=4,5 m3/s", /decimal point/],
  ["dams.0.release.max=4 Mm3", /Choose from: m3\/s/],
  ["dams.0.release.max=-4 m3/s", /at least 0/],
  ["dams.0.release.outages=[{from: 3, to: 11}]", /steps run from 0 to 10/],
  ["dams.0.release.outages=[{from: 2028-05-02, to: 2028-05-01}]", /back to/],
  ["dams.0.release.outages=[{from: 2027-05-01, to: 2027-06-01}]", /Move the outage/],
])("%s is refused", async (setting, message) => {
  const { faults } = await refusal(() => dated(setting));
  expect(faults.map((fault) => fault.message)).toEqual([expect.stringMatching(message)]);
});

test.each([["constraints.0.at=[2028-07-01]"], ["dams.0.release.max=4 m3/s"]])(
  "%s needs a calendar",
  async (setting) => {
    expect((await refusal(() => example("tourist", setting))).message).toMatch(/needs a calendar. Add one/);
  },
);

test.each([
  ["inflows.values.lake=20000", 1],
  ["inflows.values.lake=0.02", 1],
  ["dams.0.storage={max: 80000000, initial: 40000000}", 1],
  ["inflows.values.lake=0", 0],
  ["inflows.values.lake=60", 0],
])("with %s there are %i warnings of a wrong unit", (setting, count) => {
  expect(example("tourist", "grid=null", setting).warnings).toEqual(
    new Array(count).fill(expect.stringMatching(/"lake".*unit is probably wrong/)),
  );
});
