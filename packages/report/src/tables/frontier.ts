import { type BoundFor, formatPercent } from "@headrace/core";
import type { ReliabilityPoint } from "@headrace/study";
import type { MapPoint } from "@headrace/viability";
import { boundHead, boundLegend, describeBound } from "../bound";
import type { Cell } from "../csv";
import { amount, percent } from "../wording";
import type { Table } from "./table";

export function reliabilityTable(points: readonly ReliabilityPoint[], constraint: number): Table {
  const solved = points.flatMap(({ summary }) => summary ?? []);
  const scale = Math.max(0, ...solved.map(({ bound }) => Math.abs(bound)));
  const estimated = solved.some(({ standardError }) => standardError > 0);
  const plain = solved.every(({ criterion }) => criterion === "expected");
  const rows = points.map(({ required, summary }) => {
    if (!summary) return [formatPercent(required), "out of reach"];
    const { probability, standardError, multiplier } = summary.constraints[constraint];
    return [
      formatPercent(required),
      percent(probability, standardError),
      amount(summary.objective, scale) + (estimated ? ` ± ${amount(summary.standardError, scale)}` : ""),
      summary.boundBeaten ? "unknown" : amount(summary.bound, scale),
      describeBound(summary).tag,
      required > 0.99 ? "-" : amount(multiplier / 100, scale),
      ...(plain ? [] : [amount(summary.expectedGain, scale)]),
    ];
  });
  const heads = [
    "Required",
    "Years held",
    plain ? "Expected gain" : "Objective",
    boundHead(solved),
    "Bound for",
    "Next 1%",
    ...(plain ? [] : ["Expected gain"]),
  ];
  const note = `Years held and gains are ${estimated ? "estimates for" : "exact values of"} each row's policy.`;
  return { heads, rows, align: "r", notes: [note, ...boundLegend(solved)] };
}

export function reliabilityRows(points: readonly ReliabilityPoint[], constraint: number): Cell[][] {
  const rows = points.map(({ required, summary }): Cell[] => {
    const { probability, standardError, multiplier } = summary?.constraints[constraint] ?? {};
    return [
      required,
      probability,
      standardError,
      summary?.objective,
      summary?.standardError,
      summary?.bound,
      summary?.expectedGain,
      multiplier,
      summary && describeBound(summary).boundFor,
    ];
  });
  const heads = [
    "required",
    "probability",
    "probability_error",
    "objective",
    "objective_error",
    "bound",
    "expected_gain",
    "multiplier",
    "bound_for",
  ];
  return [heads, ...rows];
}

/** A viability map is worked out on the grid. */
export const MAP_BOUND_FOR: BoundFor = "grid";

export const mapRows = (points: readonly MapPoint[]): Cell[][] => [
  ["level_hm3", "gain", "probability", "bound", "bound_for"],
  ...points.map(({ level, gain, probability, bound }) => [level, gain, probability, bound, MAP_BOUND_FOR]),
];
