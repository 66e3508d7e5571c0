import { parseStudy } from "@headrace/study";
import { describe, expect, test } from "vitest";
import { refusal, registry } from "../../../test/support";

const LAKE = `
version: 1
steps: 2
grid: 1
dams: [{name: lake, storage: {max: 10, initial: 5}, release: {max: 4}, production: 1}]
inflows: {values: {lake: [[0, 2], [0, 2]]}}
prices: {values: [[1, 2], [1, 2]]}
`;
const open = (setting) => parseStudy(LAKE, { registry, set: [setting] });
const MARKS = [".nan", ".inf", "-.inf", '".nan"', "NaN", "NA", '"#N/A"', "Infinity", "null", '""'];

// A setting with a hole, the name of the hole, what the advice asks for, and such a value.
describe.each([
  ["inflows.values.lake.1=[0, @]", "inflows.values.lake[1][1]", "a number", 3],
  ["inflows.values.lake=[1, @]", "inflows.values.lake[1]", "a number", 3],
  ["inflows.weights=[[0.5, @], [0.5, 0.5]]", "inflows.weights[0][1]", "a number that is at least 0 and at most 1", 0.5],
  ["prices.values.0=[@, 2]", "prices.values[0][0]", "a number", -3],
  ["dams.0.storage={max: @, initial: 5}", "dams[0].storage.max", "a number", 20],
  ["dams.0.storage.min=[0, @]", "dams[0].storage.min[1]", "a number", 2],
  ["dams.0.release={max: [4, @]}", "dams[0].release.max[1]", "a number", 20],
  ["dams.0.release.outages=[{from: 0, to: @}]", "dams[0].release.outages[0].to", "a whole number", 1],
  ["dams.0.evaporation=[0, @]", "dams[0].evaporation[1]", "a number", 1],
  [
    "dams.0={name: lake, storage: {max: 9, initial: 5}, release: {max: 4}, production: @}",
    "dams[0].production",
    "a number that is at least 0",
    2,
  ],
  [
    "constraints=[{use: tourist, min: @, at: [1], probability: 0.5}]",
    "constraints[0].min",
    "a number that is at least 0",
    2,
  ],
  ["constraints=[{use: tourist, min: 2, at: [@], probability: 0.5}]", "constraints[0].at[0]", "a whole number", 1],
  [
    "constraints=[{use: dry-spells, min: 2, tolerated: @, probability: 0.5}]",
    "constraints[0].tolerated",
    "a whole number that is at least 0",
    1,
  ],
  [
    "constraints=[{use: ecological, spawning: {at: [1], max: 8}, hatching: {at: [2], min: @}, probability: 0.5}]",
    "constraints[0].hatching.min",
    "a number",
    2,
  ],
])("%s", (setting, place, wanted, cure) => {
  test.each(MARKS)("with %s names the place and asks for a number", async (mark) => {
    const { faults } = await refusal(() => open(setting.replace("@", mark)));
    expect(faults.map(({ message }) => message.split(" is ")[0])).toEqual([place]);
    expect(faults[0].message).toMatch(new RegExp(`(Write|must be) ${wanted}`));
    expect(faults[0].message).not.toMatch(/quotes|plugin|date/);
  });

  test("opens once the advice is followed", () => {
    expect(open(setting.replace("@", `${cure}`)).problem.steps).toBe(2);
  });
});

test.each([
  [
    "inflows.values.lake.1=[0, .nan]",
    "inflows.values.lake[1][1] is NaN, which is not a number. Write a number in its place, such as your best estimate. Headrace does not fill gaps in `values`.",
  ],
  [
    "dams.0.release.max=.inf",
    "dams[0].release.max is infinite. Write a number that is at least 0 in its place. For no limit, give one that is never reached.",
  ],
  [
    "constraints=[{use: tourist, min: 2, at: [1.5], probability: 0.5}]",
    "constraints[0].at[0] is 1.5. It must be a whole number, or text. Write a whole number that is at least 0 in its place.",
  ],
])("%s is told in full", async (setting, message) => {
  expect((await refusal(() => open(setting))).faults[0].message).toBe(message);
});

test("quotes are advised for a name, where they work", async () => {
  expect((await refusal(() => open("name=.nan"))).message).toMatch(/name is NaN. It must be text. Put it in quotes/);
  expect(open('name=".nan"').problem.name).toBe(".nan");
});
