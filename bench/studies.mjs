import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { examplePath, readExample } from "./baseline.mjs";
import { headrace } from "./measure.mjs";

export const solve = (name, ...settings) => [
  "solve",
  examplePath(name),
  ...settings.flatMap((setting) => ["--set", setting]),
];

export function solveWritten(folder, name, study) {
  const file = join(folder, `${name}.json`);
  writeFileSync(file, JSON.stringify(study));
  return ["solve", file];
}

/** An example's chain cut short, or continued with copies of its lower dams. */
function chainOf(name, count) {
  const study = readExample(name);
  const models = Array.from({ length: count }, (_, index) => study.dams[index] ?? study.dams[3 + (index % 27)]);
  const dams = models.map((dam, index) => ({
    ...dam,
    name: `dam${index + 1}`,
    downstream: index + 1 < count ? `dam${index + 2}` : undefined,
  }));
  const values = Object.fromEntries(dams.map(({ name }, index) => [name, study.inflows.values[models[index].name]]));
  return { ...study, dams, inflows: { values } };
}

/** With no solver named, the default one is used. */
export const solveChain = (folder, name, count, solver) =>
  solveWritten(folder, `${name}-${count}`, { ...chainOf(name, count), solver: solver && { use: solver } });

/** The first dams of chain-30 without their costs and final values, to be solved by SDDP to a relative gap. */
export function linearChain(count, gap) {
  const study = chainOf("chain-30", count);
  const dams = study.dams.map(({ wearCost, arrivalCost, finalValue, ...dam }) => dam);
  return { ...study, dams, solver: { use: "sddp", gap } };
}

/** A made-up lake of 52 steps, 1,000 levels, 200 releases and 30 inflows x 20 prices, with every volume on the grid. */
export function solveWeeklyLake(folder) {
  // Park and Miller's generator, so that every run solves the same study.
  let seed = 52;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const seasonal = (count, mean, swing, peakStep) =>
    Array.from({ length: 52 }, (_, step) => {
      const usual = mean * (1 + swing * Math.cos((2 * Math.PI * (step - peakStep)) / 52));
      return Array.from({ length: count }, () => Math.round(usual * (random() + random())));
    });
  return solveWritten(folder, "weekly-lake", {
    version: 1,
    name: "Weekly lake",
    steps: 52,
    grid: 1,
    dams: [
      {
        name: "lake",
        storage: { max: 999, initial: 500 },
        release: { max: 199 },
        production: 66,
        wearCost: 1,
        finalValue: { use: "shortfall", target: 500, weight: 50 },
      },
    ],
    constraints: [{ use: "tourist", min: 850, at: [27, 28, 29, 30, 31, 32, 33, 34, 35], probability: 0.9 }],
    inflows: { values: { lake: seasonal(30, 60, 0.8, 14) } },
    prices: { values: seasonal(20, 50, 0.2, 0) },
    solver: { use: "exact" },
  });
}

/** Solves the tourist lake, and returns the arguments that simulate its policy. */
export function simulateTourist(folder, years) {
  const policy = join(folder, "tourist.policy.json");
  headrace({ args: [...solve("tourist"), "--out", policy] });
  return ["simulate", policy, "--scenarios", `${years}`];
}
