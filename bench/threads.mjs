import { availableParallelism } from "node:os";
import { headrace, medianSeconds, repeat } from "./measure.mjs";
import { check, figure, printHead, printRow, verdict } from "./print.mjs";

const TARGET = 1.6;
const untimed = ({ result }) => JSON.stringify(result, (key, value) => (key === "seconds" ? undefined : value));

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
    const commands = [1, 2].map((threads) => ({ args: [...args(folder), `--threads=${threads}`], whole }));
    // Taken in turns, so that a change in the machine's load falls on both.
    const pairs = repeat({ ...budget, seconds: 2 * budget.seconds }, () => commands.map((each) => headrace(each)));
    const [one, two] = [0, 1].map((side) => medianSeconds(pairs.map((pair) => pair[side])));
    const same = check(new Set(pairs.flat().map(untimed)).size === 1, `${name}: the outputs differ between runs.`);
    printRow(name, figure(one), figure(two), (one / two).toFixed(2), TARGET, verdict(one / two >= TARGET), same);
  }
}
