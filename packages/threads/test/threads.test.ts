// A worker loads built packages, so the crew comes from the build too.
import { fileURLToPath } from "node:url";
import { createEngine, createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { measure, simulate } from "@headrace/simulator";
import { createStudy, reliabilityCurve, solveStudy } from "@headrace/study";
import { loadStudy } from "@headrace/study/node";
import { viabilityMap } from "@headrace/viability";
import { afterAll, expect, test } from "vitest";
import { example, refusal, solveExample, studyOf } from "../../../test/support";
import { createCrew } from "../dist/index.js";

const crew = createCrew({ threads: 3, eager: true });
afterAll(() => crew.close());

const timeless = (value) => JSON.parse(JSON.stringify(value, (key, part) => (key === "seconds" ? undefined : part)));

/** A worker may still be starting, so the work is repeated until one has had a share of it. */
async function expectSameWithCrew(work) {
  const alone = timeless(await work({}));
  for (const before = crew.shared; crew.shared === before; ) expect(timeless(await work({ crew }))).toEqual(alone);
}

test("a simulation gives the same figures on any number of threads, on the grid and off it", async () => {
  for (const [scenarios, ...settings] of [[60_000], [8000, "grid=3", "decide=before-inflow", "constraints=[]"]]) {
    const { policy } = await solveExample("tourist", ...settings);
    await expectSameWithCrew((control) => simulate(policy, { scenarios, seed: 5, ...control }));
  }
});

test("a measurement does", async () => {
  const { policy } = await solveExample("tourist");
  await expectSameWithCrew((control) => measure(policy, { budget: 0, scenarios: 8000, ...control }));
});

test("DADP does, whichever way its steps are ordered", async () => {
  for (const decide of ["after-inflow", "before-inflow"]) {
    const study = example(
      "three-dams",
      "grid=4",
      "solver={use: dadp, scenarios: 200, iterations: 30}",
      `decide=${decide}`,
    );
    await expectSameWithCrew(async (control) => (await solveStudy(study, control)).summary);
  }
});

test("SDDP does, whichever way its steps are ordered", async () => {
  for (const decide of ["after-inflow", "before-inflow"]) {
    const study = example("four-dams", "solver={use: sddp, iterations: 300, gap: 0.0005}", `decide=${decide}`);
    await expectSameWithCrew(async (control) => (await solveStudy(study, control)).summary);
  }
});

test("both frontiers do", async () => {
  const study = example("tourist");
  await expectSameWithCrew((control) => reliabilityCurve(study, { probabilities: [0.6, 0.8, 0.9, 1], ...control }));
  const problemAt = (min) =>
    studyOf(study.definition, { constraints: [{ ...study.definition.constraints[0], min }] }).problem;
  await expectSameWithCrew((control) =>
    viabilityMap(problemAt, { levels: [30, 40, 50], gains: [2e5], gainStep: 1000, ...control }),
  );
});

test.each([
  ["tourist", "grid=0.08"],
  ["three-dams", "constraints=[{use: tourist, dam: dam2, min: 50, at: [6], probability: 0.9}]"],
])("a large sweep of %s gives the same tables on shared memory, bit for bit", async (name, setting) => {
  const { problem } = example(name, setting);
  let invited = 0;
  const invite = (assignment) => {
    invited++;
    crew.helpers.invite(assignment);
  };
  const engines = [createEngine(problem), createEngine(problem, { crew: { ...crew, helpers: { count: 2, invite } } })];
  const sweeps = [];
  for (const engine of engines) sweeps.push(await engine.sweep({ gain: 1, multipliers: [9e4], toll: 0 }));
  expect(invited).toBeGreaterThan(0);
  expect(sweeps[1]).toEqual(sweeps[0]);
  const [alone, shared] = engines.map((engine) =>
    engine
      .tables()
      .values.flat()
      .map(({ buffer }) => Buffer.from(buffer)),
  );
  expect(shared.every((table, index) => table.equals(alone[index]))).toBe(true);
});

test("a plugin from a file works in the workers", async () => {
  const file = fileURLToPath(new URL("../../../examples/tourist.yaml", import.meta.url));
  const set = [
    "plugins=[./plugins/dry-spells.ts]",
    "constraints.0={use: dry-spells, min: 30, tolerated: 1, probability: 0.9}",
  ];
  const { policy } = await solveStudy(await loadStudy(file, { registry: createRegistry(standardPlugins), set }));
  await expectSameWithCrew((control) => simulate(policy, { scenarios: 8000, ...control }));
});

test("work that a worker cannot set up, or a policy that was changed, stays on the caller's thread", async () => {
  const { definition } = example("tourist");
  const own = { ...standardPlugins.find(({ name }) => name === "tourist"), name: "mine" };
  const constraints = [{ ...definition.constraints[0], use: "mine" }];
  const { policy } = await solveStudy(
    createStudy({ ...definition, constraints }, { registry: createRegistry([...standardPlugins, own]) }),
  );
  const idle = { ...(await solveExample("tourist")).policy, decide: () => [0] };
  const before = crew.shared;
  for (const each of [policy, idle]) expect(await simulate(each, { crew })).toEqual(await simulate(each));
  expect(crew.shared).toBe(before);
});

test("one thread, or a small solve, starts no worker", async () => {
  const [single, lazy] = [createCrew({ threads: 1, eager: true }), createCrew({ threads: 2 })];
  await simulate((await solveStudy(example("tourist"), { crew: lazy })).policy, { crew: single });
  expect([single.started, lazy.started]).toEqual([0, 0]);
  expect((await refusal(() => createCrew({ threads: 0 }))).message).toMatch(/from 1 to 256/);
});
