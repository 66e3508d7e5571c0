import { readFileSync } from "node:fs";
import { simulate } from "@headrace/simulator";
import { decodePolicy, encodePolicy } from "@headrace/study";
import { expect, test } from "vitest";
import { registry } from "../../../test/support";
import { fromVersion1 } from "../src/compat/policy-v1";

const open = (name) =>
  decodePolicy(readFileSync(new URL(`../../../test/fixtures/v1/${name}.headrace`, import.meta.url)), { registry });
const LOTTERY = ["A lottery (--set solver.randomize=true) would narrow the gap."];

test.each([
  ["exact", undefined, LOTTERY],
  ["exact-lottery", undefined, undefined],
  ["exact-braids-off-grid", undefined, undefined],
  ["dadp", true, undefined],
  ["milestones", undefined, undefined],
  ["viability", undefined, undefined],
])("the version 1 policy %s says what its figures mean", (name, approximate, advice) => {
  const { summary } = open(name);
  expect([summary.boundFor, summary.approximate, summary.advice]).toEqual(["grid", approximate, advice]);
});

test("a version 1 bound that was beaten holds for no policy", () => {
  const { study, summary, data } = open("exact-braids-off-grid");
  const header = { study: study.definition, data, summary: { ...summary, boundBeaten: true } };
  expect(fromVersion1(header).summary.boundFor).toBe("none");
});

test("a version 1 policy is saved as version 2, and plays the same", async () => {
  const first = open("dadp");
  const bytes = encodePolicy(first);
  expect(new TextDecoder().decode(bytes.subarray(0, 18))).toBe("headrace-policy 2 ");
  const second = decodePolicy(bytes, { registry });
  expect(second.summary).toEqual(first.summary);
  expect(await simulate(second.policy, { scenarios: 20 })).toEqual(await simulate(first.policy, { scenarios: 20 }));
});

test("a version 2 summary is read as it was written", () => {
  const solved = open("dadp");
  const summary = { ...solved.summary, boundFor: "true-volumes", approximate: false } as const;
  expect(decodePolicy(encodePolicy({ ...solved, summary }), { registry }).summary).toEqual(summary);
});
