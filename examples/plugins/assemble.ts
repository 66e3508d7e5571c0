// A program with only the plugins that it needs: no command line, and no preset.
import { readFile } from "node:fs/promises";
import { tourist } from "@headrace/constraint-tourist";
import { createRegistry, formatNumber, formatPercent } from "@headrace/core";
import { expected } from "@headrace/criterion-expected";
import { shortfall } from "@headrace/plant";
import { parseStudy, solveStudy } from "@headrace/study";
import bisection from "./bisection.js";

const registry = createRegistry([tourist, expected, shortfall, bisection]);

const file = process.argv[2] ?? "examples/tourist.yaml";
const { summary } = await solveStudy(parseStudy(await readFile(file), { registry, file }));

console.log(`Solver: ${summary.solver}`);
console.log(`Expected gain of the policy, exact: ${formatNumber(summary.objective, 2)}`);
console.log(`Bound on any policy: ${formatNumber(summary.bound, 2)}`);
for (const { name, probability } of summary.constraints)
  console.log(`${name} holds in ${formatPercent(probability)} of years, exact`);
