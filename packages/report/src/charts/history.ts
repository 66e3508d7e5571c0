import type { Backtest, TestedYear } from "@headrace/backtest";
import { dot, ruleX, ruleY } from "@observablehq/plot";
import { range } from "d3-array";
import type { Trace } from "../data";
import { type Chart, chart, isNarrow } from "../draw/chart";
import type { Key } from "../draw/legend";
import { wholeTicks } from "../draw/series";
import { MISSED_KEY, storageFrame, traceLines } from "../draw/storage-frame";
import { COLOURS } from "../draw/style";
import { ahead, timeCells, timeHeads } from "../draw/time";
import { backtestRows, isEstimated } from "../tables/backtest";
import { plural } from "../wording";
import { naming, type Place } from "./place";

const NAMED_YEARS = 20;

/** A year that is played several ways counts as missed if most of them miss. */
const misses = ({ held }: TestedYear["constraints"][number]): boolean => held < 0.5;

const isDrawn = ({ years }: Backtest): boolean => years.some(isEstimated);

/** The policy's gain in each recorded year, along the years or against their inflow. */
export function historyChart(result: Backtest, by: "year" | "inflow"): Chart {
  const { years, foresight, gain, carry, firstStep } = result;
  const missed = years.filter(({ constraints }) => constraints.some(misses));
  const held = years.filter((year) => !missed.includes(year));
  const foreseen = ({ foresight }: TestedYear): number | undefined => foresight?.gain;
  const estimates = carry
    ? "Gains are estimates: means over paths that each carry their own storages."
    : "Gains are estimates where the records lack prices or regimes, and exact elsewhere.";
  const kind = `${isDrawn(result) ? estimates : "Each is exact for its year."}${carry ? " None counts a final value." : ""}`;
  const keys: (Key | false)[] = [
    { label: "This policy", shape: "dot", colour: COLOURS.water },
    missed.length > 0 && { label: "Missed year", shape: "triangle", colour: COLOURS.missed },
    foresight !== undefined && { label: "Perfect foresight", shape: "ring", colour: COLOURS.grey, weight: 1.2 },
    { label: "Expected gain", shape: "line", colour: COLOURS.ink, weight: 1, dash: "4 3" },
  ];
  const lone = by === "year" && years.length === 1 ? [years[0].year - 1, years[0].year + 1] : undefined;
  return chart({
    id: by === "year" ? "history-gain" : "history-inflow",
    title: by === "year" ? "Gain in each recorded year" : "Gain against the year's inflow",
    caption: `${kind}${foresight?.optimal ? " Foresight is the optimal plan with the year known." : foresight ? " Foresight is the best plan found with the year known, so the true optimum is at least that." : ""}`,
    rows: backtestRows(result),
    drawing(width) {
      const r = isNarrow(width) && years.length > 30 ? 2 : 3.2;
      return {
        x: {
          inset: 8,
          ...(by === "year"
            ? { label: "Year", tickFormat: wholeTicks, domain: lone }
            : { label: `Inflow of ${firstStep ? "the rest of " : ""}the year (hm³)` }),
        },
        y: { label: "Gain (currency)", nice: true },
        marks: [
          ruleY([gain.promised], { strokeDasharray: "4 3" }),
          foresight && [
            ruleX(years, { x: by, y1: "gain", y2: foreseen, stroke: COLOURS.grey, strokeOpacity: 0.6 }),
            dot(years, { x: by, y: foreseen, r: r - 0.5, stroke: COLOURS.grey, strokeWidth: 1.2 }),
          ],
          dot(held, { x: by, y: "gain", r, fill: COLOURS.water, title: ({ year }) => `${year}` }),
          dot(missed, {
            x: by,
            y: "gain",
            r: r + 1,
            symbol: "triangle",
            fill: COLOURS.missed,
            title: ({ year }) => `${year}`,
          }),
        ],
        keys,
      };
    },
  });
}

export function historyStorageChart({ policy, dam, index }: Place, result: Backtest): Chart {
  const traces = result.years.map(({ year, constraints, trajectory }): Trace => {
    const records = trajectory.policy.steps.map(({ dams }) => dams[index]);
    return {
      year,
      missed: dam.windows.some(({ constraint }) => misses(constraints[constraint])),
      storage: [records[0].before, ...records.map(({ storage }) => storage)],
    };
  });
  const missed = traces.filter((trace) => trace.missed).map(({ year }) => year);
  const named = missed.length > NAMED_YEARS ? plural(missed.length, "year") : missed.join(", ");
  const typical = result.carry
    ? "on a path that is typical of that year"
    : "with a typical draw of what the records lack";
  const kind = isDrawn(result) ? typical : "exactly as the policy would have run it";
  const start = result.carry
    ? " Each starts with the storage that the year before left."
    : result.firstStep
      ? ` Each is played from today's storage, at step ${result.firstStep}.`
      : "";
  return chart({
    ...naming(policy.dams, index, "history-storage", "Storage in the recorded years"),
    caption: `One line a year, ${kind}.${start}${missed.length > 0 ? ` A constraint here is missed in ${named}.` : ""}`,
    rows: [
      ["dam", ...timeHeads(policy, "instant"), ...traces.map(({ year }) => `year_${year}_hm3`)],
      ...ahead(policy, range(policy.steps + 1)).map((instant) => [
        dam.name,
        ...timeCells(policy, instant),
        ...traces.map(({ storage }) => storage[instant]),
      ]),
    ],
    drawing: (width) =>
      storageFrame(policy, dam, width, {
        marks: [traceLines(traces, false), traceLines(traces, true)],
        keys: [{ label: "One year", shape: "line", colour: COLOURS.grey, weight: 1 }, missed.length > 0 && MISSED_KEY],
      }),
  });
}
