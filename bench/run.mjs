// Prints the benchmark as Markdown. `node bench/run.mjs --help` lists the options.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { timeBaselines } from "./baseline.mjs";
import {
  limitCases,
  methodCases,
  peerCases,
  sddpCases,
  stoptCases,
  studyCase,
  targetCases,
  threadCases,
} from "./cases.mjs";
import { printLimit } from "./limit.mjs";
import { here } from "./measure.mjs";
import { printMethods } from "./methods.mjs";
import { readOptions, USAGE } from "./options.mjs";
import { printPeer } from "./peer.mjs";
import { printSddp } from "./sddp.mjs";
import { printStopt } from "./stopt.mjs";
import { printTargets } from "./targets.mjs";
import { printThreads } from "./threads.mjs";

async function main(options) {
  const { help, selects, study, times, iguacu, budget } = options;
  if (help) return console.log(USAGE);
  const chosen = (table, cases) => cases.filter(({ name }) => selects(`${table}: ${name}`));
  const tables = [
    [printTargets, [...chosen("targets", targetCases), ...(study ? [studyCase(study, times)] : [])]],
    [printSddp, chosen("sddp", sddpCases(iguacu))],
    [printMethods, chosen("methods", methodCases)],
    [printStopt, chosen("stopt", stoptCases)],
    [printPeer, chosen("peer", peerCases)],
    [printLimit, chosen("limit", limitCases)],
    [printThreads, chosen("threads", threadCases)],
  ].filter(([, cases]) => cases.length > 0);
  if (tables.length === 0) throw new Error(`No case is selected.\n\n${USAGE}`);
  if (!existsSync(here("../apps/cli/dist/bin.js"))) throw new Error("The CLI is not built: run `pnpm run build`.");

  const folder = mkdtempSync(join(tmpdir(), "headrace-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  console.log(
    `${availableParallelism()} x ${cpus()[0].model.trim()}, Node ${process.version}. ` +
      `A time is the median of up to ${budget.runs} runs, each in a fresh process.`,
  );
  const needed = new Set(tables.flatMap(([, cases]) => cases.flatMap(({ against }) => against ?? [])));
  const baselines = needed.size > 0 ? timeBaselines([...needed], { ...options, folder }) : new Map();
  for (const [print, cases] of tables) await print(cases, { ...options, folder, baselines });
}

try {
  await main(readOptions(process.argv.slice(2)));
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
