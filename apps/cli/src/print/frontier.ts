import { formatNumber, formatPercent, hasFeature, isOnGrid, latticeOf, type Problem } from "@headrace/core";
import { describeBound, MAP_BOUND_FOR, reliabilityTable, shownRegimes } from "@headrace/report/text";
import type { ReliabilityPoint } from "@headrace/study";
import type { KernelPoint, MapPoint } from "@headrace/viability";
import { dateCell } from "../calendar";
import { amount, laidOut, paragraphs, table, volume } from "./text";

export function describeReliability(points: readonly ReliabilityPoint[], constraint: number, name: string): string {
  const { notes = [], ...figures } = reliabilityTable(points, constraint);
  return paragraphs(`The price of reliability for "${name}"`, laidOut(figures), ...notes);
}

export function describeMap(points: readonly MapPoint[], name: string, interpolated: boolean): string {
  const levels = [...new Set(points.map(({ level }) => level))];
  const gains = [...new Set(points.map(({ gain }) => gain))];
  const scale = Math.max(...gains.map(Math.abs));
  const rows = gains.map((gain) => [
    amount(gain, scale),
    ...points
      .filter((point) => point.gain === gain)
      .map(({ probability }) => formatNumber(Math.floor(1000 * probability + 1e-3) / 10, 1)),
  ]);
  const widest = points.reduce((most, { bound, probability }) => Math.max(most, bound - probability), 0);
  return paragraphs(
    `The best chance, in %, of a gain (down) with the level of "${name}" (across, hm3) and every other constraint`,
    table([["Gain", ...levels.map(volume)], ...rows], "r"),
    `Each is a lower bound${interpolated ? " for the discretised problem" : ""}, and the ${describeBound({ boundFor: MAP_BOUND_FOR, interpolated }).name} is at most ${formatNumber(100 * widest + 0.1, 1)} points higher.`,
  );
}

const SHOWN_STORAGES = 21;

function kernelTable(
  points: readonly KernelPoint[],
  problem: Problem,
  gain: number,
): { text: string; thinned: boolean } {
  const { steps, firstStep = 0 } = problem;
  // Evaporation gives each step storages of its own, so a row shows the nearest within a grid step.
  const shifted = hasFeature(problem, "evaporation");
  const { floor, grid } = latticeOf(problem.dams[0], problem.grid);
  const rowOf = (storage: number): number =>
    shifted ? floor + grid * Math.floor((storage - floor) / grid + 1e-9) : storage;
  const storages = [...new Set(points.map(({ storage }) => rowOf(storage)))].sort((a, b) => b - a);
  const every = Math.ceil(storages.length / SHOWN_STORAGES);
  const needed = (step: number, row: number): string => {
    const distance = ({ storage }: KernelPoint): number => Math.abs(storage - row);
    const [nearest] = points
      .filter((point) => point.step === step && distance(point) <= (shifted ? grid : 0))
      .sort((a, b) => distance(a) - distance(b));
    return nearest ? amount(nearest.gainSoFar, gain) : "-";
  };
  const columns = Array.from({ length: steps - firstStep }, (_, index) => firstStep + index);
  const dates = problem.calendar ? [["", ...columns.flatMap((step) => dateCell(problem, step))]] : [];
  const rows = storages
    .filter((_, index) => index % every === 0)
    .map((storage) => [volume(storage), ...columns.map((step) => needed(step, storage))]);
  return { text: table([["Storage", ...columns.map(String)], ...dates, ...rows], "r"), thinned: every > 1 };
}

export function describeKernel(
  points: readonly KernelPoint[],
  problem: Problem,
  gain: number,
  probability: number,
): string {
  const goal = `${amount(gain)} and every constraint can still be met in ${formatPercent(probability)} of years`;
  if (points.length === 0) return `There is no state from which ${goal}.`;
  const regimes = problem.regimes ? shownRegimes(problem) : [undefined];
  const tables = regimes.map((regime) => {
    const own = points.filter((point) => point.regime === regime);
    if (own.length === 0) return { text: `After a "${regime}" step there is no such state.`, thinned: false };
    const { text, thinned } = kernelTable(own, problem, gain);
    return { text: regime === undefined ? text : `After a "${regime}" step\n${text}`, thinned };
  });
  const left = [
    ...(tables.some(({ thinned }) => thinned) ? ["storage"] : []),
    ...(regimes.length < (problem.regimes?.names.length ?? 0) ? ["regime"] : []),
  ];
  return paragraphs(
    `The gain so far from which ${goal}, by storage (down, hm3) and step (across)`,
    ...tables.map(({ text }) => text),
    `Each is an upper bound on the least such gain${isOnGrid(problem) ? "" : " in the discretised problem"}, with nothing missed so far. At a dash no gain is enough.${hasFeature(problem, "evaporation") ? " Storages are to within a grid step." : ""}${left.length > 0 ? ` --csv has every ${left.join(" and ")}.` : ""}`,
  );
}
