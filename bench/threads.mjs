import { availableParallelism } from "node:os";
import { medianSeconds, onOneAndTwoThreads } from "./measure.mjs";
import { check, figure, printHead, printRow, verdict } from "./print.mjs";

const TARGET = 1.6;

export function printThreads(cases, { folder, budget }) {
  if (availableParallelism() < 2) return console.log("\nThe comparison of threads is skipped: it needs two cores.");
  printHead("Threads", "Outputs are compared in full, apart from `seconds`.", [
    "Case",
    "1 thread, seconds",
    "2 threads, seconds",
    "Speed-up",
    "Target",
    "Met",
    "Same output",
  ]);
  for (const { name, args, whole } of cases) {
    const { sides, same } = onOneAndTwoThreads(budget, { args: args(folder), whole });
    const [one, two] = sides.map(medianSeconds);
    const alike = check(same, `${name}: the outputs differ between runs.`);
    printRow(name, figure(one), figure(two), (one / two).toFixed(2), TARGET, verdict(one / two >= TARGET), alike);
  }
}
