// node bench/run.mjs [--baseline FILE.c] [WORD...]   runs the cases whose name has one of the words, or all.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compileBaseline } from "./baseline.mjs";
import { cases } from "./cases.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { values, positionals } = parseArgs({ options: { baseline: { type: "string" } }, allowPositionals: true });
const folder = mkdtempSync(join(tmpdir(), "headrace-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** Runs a program up to 15 times, or until 6 seconds are spent. */
function repeat(program, args) {
  const runs = [];
  for (let spent = 0; runs.length < 15 && spent < 6; spent += runs.at(-1).seconds) {
    const started = performance.now();
    const { status, output } = spawnSync(program, args, {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      maxBuffer: 2 ** 28,
    });
    if (status !== 0) throw new Error(`${args.join(" ")} failed: ${output?.[2]}`);
    runs.push({ seconds: (performance.now() - started) / 1000, text: output[1], megabytes: Number(output[3]) / 1024 });
  }
  return runs;
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
const chosen = cases(folder).filter(
  ({ name }) => positionals.length === 0 || positionals.some((word) => name.includes(word)),
);
const textbook = compileBaseline(folder, values.baseline);

console.log(`${cpus().length} x ${cpus()[0].model.trim()}, Node ${process.version}. Times are medians.\n`);
const baselines = new Map();
for (const name of new Set(chosen.map(({ against }) => against))) {
  const runs = repeat(textbook, [name]);
  baselines.set(name, median(runs.map(({ seconds }) => seconds)));
  console.log(`textbook ${name}: ${baselines.get(name).toFixed(2)} s, ${runs[0].text.trim()}`);
}

console.log("\n| Case | Seconds | Times faster | Target | Peak MB | Limit | Met |\n|---|--:|--:|--:|--:|--:|---|");
for (const { name, args, whole, against, times, megabytes } of chosen) {
  const runs = repeat(process.execPath, [
    "--require",
    here("peak-memory.cjs"),
    here("../apps/cli/dist/bin.js"),
    ...args,
    "--json",
  ]);
  const seconds = median(runs.map((run) => (whole ? run.seconds : JSON.parse(run.text).seconds)));
  const peak = Math.max(...runs.map((run) => run.megabytes));
  const ratio = baselines.get(against) / seconds;
  const met = times === undefined ? "" : ratio >= times && peak <= (megabytes ?? Infinity) ? "yes" : "NO";
  console.log(
    `| ${[name, seconds.toPrecision(3), ratio.toFixed(1), times ?? "", peak.toFixed(0), megabytes ?? "", met].join(" | ")} |`,
  );
}
