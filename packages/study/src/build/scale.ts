import { createRiver, type Problem } from "@headrace/core";
import { sum } from "../sum";
import { instantDays } from "./clock";

/** The nearest units, m3/s and cfs, are 35 times apart, and turbines are built for one to three times the mean flow. */
const FLOODED = 10;
const IDLE = 30;
/** Years of inflow that a lake may hold: with idle turbines, and at all. */
const YEARS_TO_FILL = { idle: 10, ever: 1000 };

export const volume = (hm3: number): string => `${Number(hm3.toPrecision(3))} hm3`;

/** Each dam's mean inflow over the study: its own, and with that of all the dams above it. */
export function meanInflows(problem: Problem): { local: number[]; total: number[] } {
  const { dams, regimes } = problem;
  const local = dams.map(() => 0);
  let chances = regimes?.initial ?? [1];
  for (const [step, blocks] of problem.outcomes.entries()) {
    const [before, rows] = [chances, regimes?.transitions[step] ?? [[1]]];
    chances = before.map((_, to) => sum(rows.map((row, from) => before[from] * row[to])));
    for (const { regime = 0, inflows } of blocks) {
      for (const { volumes, weight } of inflows) {
        for (const dam of dams.keys()) local[dam] += chances[regime] * weight * Math.max(0, volumes[dam]);
      }
    }
  }
  const total = [...local];
  for (const index of createRiver(problem).order) {
    const { downstream } = dams[index];
    if (downstream !== undefined) total[downstream] += total[index];
  }
  return { local, total };
}

/** Warns of the first dam whose water is so far from its size that a unit is probably wrong. Those below it follow suit. */
export function scaleWarnings(problem: Problem): string[] {
  const { dams, steps, calendar } = problem;
  const water = meanInflows(problem).total;
  const days = calendar && instantDays(calendar, steps);
  const years = days ? (days[steps] - days[0]) / 365 : 1;
  for (const index of createRiver(problem).order) {
    // Where water has several ways to go, how much passes a dam is for the policy to decide.
    if (problem.links?.some(({ from, to }) => from === index || to === index) || dams[index].overflow !== undefined)
      return [];
    const { name, storage, release } = dams[index];
    const [inflow, turbines] = [water[index], sum(release.max)];
    const room = Math.max(...storage.max) - Math.min(...storage.min);
    const toFill = inflow > 0 ? (room * years) / inflow : 0;
    const flooded = turbines > 0 && inflow > FLOODED * (turbines + room);
    if (flooded || toFill > (turbines > IDLE * inflow ? YEARS_TO_FILL.idle : YEARS_TO_FILL.ever)) {
      return [
        `Over the study, "${name}" receives ${volume(inflow)} on average, while its turbines can take ${volume(turbines)} and its lake ${volume(room)}. A unit is probably wrong: check its inflows, storage and release.`,
      ];
    }
  }
  return [];
}
