import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";
import { medianSeconds, repeat, run } from "./measure.mjs";
import { figure, printHead, printRow } from "./print.mjs";

export const examplePath = (name) => fileURLToPath(new URL(`../examples/${name}.yaml`, import.meta.url));
export const readExample = (name) => parse(readFileSync(examplePath(name), "utf8"));

function header() {
  const [lake, valley] = [readExample("tourist"), readExample("three-dams")];
  const { grid, dams, constraints } = lake;
  const [{ storage, release, production, wearCost, finalValue }] = dams;
  const whole = {
    STEPS: lake.steps,
    INFLOWS: lake.inflows.values.lake[0].length,
    PRICES: lake.prices.values[0].length,
    CAPACITY: storage.max / grid,
    INITIAL: storage.initial / grid,
    TURBINES: release.max / grid,
    TARGET: finalValue.target / grid,
    LEVEL: constraints[0].min / grid,
    SEASON_FROM: constraints[0].at[0],
    SEASON_TO: constraints[0].at.at(-1),
  };
  const real = {
    ENERGY: production * grid,
    WEAR: wearCost * grid ** 2,
    SHORTFALL: finalValue.weight * grid ** 2,
    ARRIVAL: valley.dams[1].arrivalCost * grid ** 2,
    REQUIRED: constraints[0].probability,
  };
  const braces = (value, unit) =>
    Array.isArray(value) ? `{${value.map((part) => braces(part, unit))}}` : value / unit;
  return [
    ...Object.entries(whole).map(([name, value]) => `#define ${name} ${value}`),
    ...Object.entries(real).map(([name, value]) => `#define ${name} ((double)${value})`),
    `static const int LAKE_INFLOW[STEPS][INFLOWS] = ${braces(lake.inflows.values.lake, grid)};`,
    `static const int LAKE_PRICE[STEPS][PRICES] = ${braces(lake.prices.values, 1)};`,
    `static const int VALLEY_INFLOW[3][STEPS][INFLOWS] = ${braces(Object.values(valley.inflows.values), grid)};`,
    `static const int VALLEY_PRICE[STEPS] = ${braces(valley.prices.values, 1)};`,
  ].join("\n");
}

/** Writes the examples' data as studies.h, for the C and C++ programs. */
export const writeHeader = (folder) => writeFileSync(join(folder, "studies.h"), header());

/** Compiles a baseline into `folder`, and returns the program's path. */
function compileBaseline(folder, source = fileURLToPath(new URL("textbook.c", import.meta.url))) {
  writeHeader(folder);
  const program = join(folder, "textbook");
  const { status, stderr } = spawnSync("cc", ["-O3", "-march=native", "-I", folder, source, "-o", program], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`The baseline needs a C compiler named cc. ${stderr ?? ""}`);
  return program;
}

/** Prints the named baselines, and returns their times by name. */
export function timeBaselines(names, { folder, budget, baseline, given }) {
  const times = new Map(given);
  const textbook = names.some((name) => !given.has(name)) && compileBaseline(folder, baseline);
  printHead("Baselines", "B is the time of `textbook three-dams`.", ["Baseline", "Seconds", "Answer"]);
  for (const name of names) {
    const runs = given.has(name) ? undefined : repeat(budget, () => run(textbook, [name]));
    if (runs) times.set(name, medianSeconds(runs));
    printRow(`textbook ${name}`, figure(times.get(name)), runs ? runs[0].text.trim() : "given, not measured");
  }
  return times;
}
