// Files that a release has written. They are never made again: a later format adds a folder of its own.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { loadPolicy, loadStudy } from "@headrace/study/node";
import { expect, test } from "vitest";
import drawdown from "../examples/plugins/drawdown";

const fixture = (name) => fileURLToPath(new URL(`fixtures/v1/${name}`, import.meta.url));
const cases = JSON.parse(readFileSync(fixture("cases.json"), "utf8"));
const registry = createRegistry([...standardPlugins, drawdown]);

test.each(cases)("the version 1 policy $policy simulates to the same numbers", async (stored) => {
  const { policy, summary } = await loadPolicy(fixture(stored.policy), { registry });
  const { gain, constraints } = await simulate(policy, { scenarios: 600, seed: 11 });
  expect(summary.bound).toBe(stored.bound);
  expect(gain.mean / stored.gain).toBeCloseTo(1, 12);
  expect(constraints.map(({ probability }) => probability)).toEqual(stored.probabilities);
});

test.each(cases)("the version 1 study behind $policy solves to the same bound", async (stored) => {
  const { study, set = [], bound } = stored;
  // A valley that names no solver now goes to sddp, whose bound is another one.
  const { solver } = (await loadPolicy(fixture(stored.policy), { registry })).summary;
  const { summary } = await solveStudy(
    await loadStudy(fixture(study), { registry, set: [...set, `solver.use=${solver}`] }),
  );
  expect(summary.bound / bound).toBeCloseTo(1, 3);
});

const VERSION_2 = JSON.parse(readFileSync(fixture("../v2/cases.json"), "utf8"));

test.each(VERSION_2)("the version 2 policy $policy simulates to the same numbers", async (stored) => {
  const { policy, summary } = await loadPolicy(fixture(`../v2/${stored.policy}`), { registry });
  const { gain } = await simulate(policy, { scenarios: 100, seed: 11 });
  expect(summary.bound).toBe(stored.bound);
  expect(gain.mean / stored.gain).toBeCloseTo(1, 6);
});

test("every solver has a stored policy", async () => {
  const files = [...cases.map(({ policy }) => policy), ...VERSION_2.map(({ policy }) => `../v2/${policy}`)];
  const opened = await Promise.all(files.map((file) => loadPolicy(fixture(file), { registry })));
  const solvers = new Set(opened.map(({ summary }) => summary.solver));
  expect(solvers).toEqual(new Set(registry.list("solver").map(({ name }) => name)));
});
