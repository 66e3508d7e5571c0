import type { Backtest } from "@headrace/backtest";
import type { Problem } from "@headrace/core";
import { backtestTables, describeCounting } from "@headrace/report/text";
import { laidOut, paragraphs, plural } from "./text";

export function describeBacktest(result: Backtest, problem: Problem, lottery: boolean): string {
  const { byYear, totals, promises, shortages, links, underMinimum, notes } = backtestTables(result, lottery);
  const how = result.leaveOut ? ", each under a policy solved without it" : "";
  const carried = result.carry ? ", with the storages carried over" : "";
  // Carried gains count neither final values nor later years, so only the discount is left to describe.
  const counted = result.carry ? { ...problem, dams: [], endless: false } : problem;
  return paragraphs(
    `${problem.name}: back-test over ${plural(result.years.length, "recorded year")}${how}${carried}. Volumes and misses are in hm3.`,
    ...[byYear, totals, promises, shortages, links, underMinimum].map(laidOut),
    describeCounting(counted),
    notes.join("\n"),
  );
}
