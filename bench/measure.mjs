import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/** Runs a program. `report` is what a preloaded module wrote to descriptor 3. */
export function run(program, args) {
  const started = performance.now();
  const { status, signal, error, output } = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? signal ?? output[2]}`);
  return { seconds: (performance.now() - started) / 1000, text: output[1], report: output[3] };
}

/** Runs the CLI in a fresh process. The time is the solver's own, or the process's where `whole` is set. */
export function headrace({ args, whole }, preload = "peak-memory.cjs") {
  const command = ["--require", here(preload), here("../apps/cli/dist/bin.js"), ...args, "--json"];
  const { seconds, text, report } = run(process.execPath, command);
  const result = JSON.parse(text);
  return { seconds: whole ? seconds : result.seconds, result, ...JSON.parse(report) };
}

/** Calls `once`, with the number of runs so far, until the budget's runs or seconds are spent, and at least once. */
export function repeat(budget, once) {
  const [runs, end] = [[], performance.now() + 1000 * budget.seconds];
  do runs.push(once(runs.length));
  while (runs.length < budget.runs && performance.now() < end);
  return runs;
}

export const medianSeconds = (runs) => median(runs.map(({ seconds }) => seconds));
export const peakMegabytes = (runs) => Math.max(...runs.map(({ megabytes }) => megabytes));

const untimed = ({ result }) => JSON.stringify(result, (key, value) => (key === "seconds" ? undefined : value));

/** The runs of a command on one thread and on two, and whether they all gave the same output, apart from `seconds`. */
export function onOneAndTwoThreads(budget, { args, whole }) {
  // Taken in turns, so that a change in the machine's load falls on both.
  const pairs = repeat({ ...budget, seconds: 2 * budget.seconds }, () =>
    [1, 2].map((threads) => headrace({ args: [...args, `--threads=${threads}`], whole })),
  );
  const sides = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  return { sides, same: new Set(pairs.flat().map(untimed)).size === 1 };
}
