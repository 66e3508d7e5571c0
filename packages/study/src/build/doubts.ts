// What a study may say, but seldom means.
import { capacityOf, type Dam, floorOf, idleStep, outcomesAfter, type Problem, type Registry } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import { sum } from "../sum";
import { instantDays } from "./clock";
import { meanInflows, volume } from "./scale";

const YEAR_DAYS = 365.25;
/** 52 and 53 weeks both pass for a year. */
const SPARE_DAYS = 7;
/** A minimum release is far above the inflow from this many times it. */
const OVERDRAWN = 1.5;
/** A share of the water whose loss is worth a warning. */
const MUCH_LOST = 0.1;

function doubtDiscount({ discount = 1, calendar }: StudyDefinition, faults: Faults): void {
  if (discount >= 0.5) return;
  const inAYear = calendar ? { month: 12, week: 52, day: 365 }[calendar.step] : 1;
  const factor = Number(((1 + discount) ** (-1 / inAYear)).toFixed(5));
  const rate = `${Number((100 * discount).toPrecision(6))}% a ${calendar ? "year" : "step"}`;
  faults.warn(
    ["discount"],
    `is ${discount}, so a gain one step later counts for only that share. It is a factor, not a rate: for ${rate}, write ${factor}.`,
  );
}

function doubtLevels({ constraints, dams }: Problem, faults: Faults): void {
  for (const [index, { automaton, dam, dams: watched = [dam] }] of constraints.entries()) {
    const name = watched.map((each) => dams[each].name).join('" with "');
    const [least, most] = [floorOf, capacityOf].map((limit) => sum(watched.map((each) => limit(dams[each]))));
    const stray = automaton.levels?.find((level) => level < least || level > most);
    if (stray === undefined) continue;
    faults.warn(
      ["constraints", index],
      `has a level of ${stray} hm3, but "${name}" holds from ${least} to ${most} hm3. Give the level as a storage in hm3, not as a height.`,
    );
  }
}

function doubtEvaporation({ evaporation, storage }: Dam, index: number, faults: Faults): void {
  const capacity = Math.max(...storage.max);
  if (!evaporation || capacity === 0) return;
  const loss = sum(storage.max.map((_, step) => evaporation(capacity, step))) / storage.max.length;
  if (loss <= capacity / 2) return;
  faults.warn(
    ["dams", index, "evaporation"],
    `takes ${volume(loss)} a step from a full lake of ${volume(capacity)}. A bare number is in hm3; \`use: surface\` takes a depth in mm and areas in km2.`,
  );
}

function doubtMinimum({ release, storage }: Dam, index: number, inflow: number, faults: Faults): void {
  const [path, owed] = [["dams", index, "release", "min"], sum(release.min)];
  const cure = "Check its unit: a bare number is in hm3 a step.";
  if (sum(release.max) > 0 && release.min.every((least, step) => least > release.max[step])) {
    faults.warn(path, `is above release.max in every step, so the turbines leave nothing to decide. ${cure}`);
  } else if (owed > Math.max(OVERDRAWN * inflow, inflow + storage.initial - Math.min(...storage.min))) {
    faults.warn(
      path,
      `asks for ${volume(owed)} over the study, but the dam receives ${volume(inflow)} on average. ${cure}`,
    );
  }
}

const roomOf = ({ storage }: Dam): number => Math.max(...storage.max) - Math.min(...storage.min);

/** Of the water that a dam could turbine in the step in which it comes, about the share that its lake cannot hold over. */
function shareLost(problem: Problem, index: number): number {
  const dam = problem.dams[index];
  let [usable, held] = [0, 0];
  for (const [step, turbines] of dam.release.max.entries()) {
    for (const { volumes, weight } of outcomesAfter(problem, step).flatMap(({ inflows }) => inflows)) {
      const flow = Math.max(0, Math.min(turbines, volumes[index]));
      usable += weight * flow;
      held += weight * Math.min(flow, roomOf(dam));
    }
  }
  return usable > 0 ? 1 - held / usable : 0;
}

/** A release that comes before the inflow has only the lake, and what the dams above let go, to draw on. */
function doubtReleaseFirst(problem: Problem, index: number, faults: Faults): void {
  const { name, release } = problem.dams[index];
  const room = roomOf(problem.dams[index]);
  const above = problem.dams.filter(({ downstream }) => downstream === index);
  const short = release.min.some((least, step) => least > room + sum(above.map((dam) => dam.release.min[step])));
  const lost = shareLost(problem, index);
  if (room > 0 && !short && lost < MUCH_LOST) return;
  const what =
    room > 0
      ? `stores only ${volume(room)}, less than ${short ? "its minimum release" : "a step's inflow"}`
      : "stores nothing";
  const harm = short
    ? ", and can be charged a shortage while it spills"
    : `, so it spills about ${Math.round(100 * lost)}% of the inflow that its turbines could take`;
  faults.warn(
    ["decide"],
    `is before-inflow, but "${name}" ${what}. It cannot release a step's own inflow in that step${short || room > 0 ? harm : ""}. Write \`decide: target\`, which lets it, or use shorter steps.`,
  );
}

function doubtRepeating({ dams, calendar, steps }: StudyDefinition, registry: Registry, faults: Faults): void {
  const index = dams.findIndex(({ finalValue }) => registry.find("final-value", finalValue?.use ?? "")?.repeat);
  if (index < 0 || !calendar) return;
  const days = instantDays(calendar, steps);
  const span = days[steps] - days[0];
  const years = Math.max(1, Math.round(span / YEAR_DAYS));
  if (Math.abs(span - years * YEAR_DAYS) <= SPARE_DAYS * years) return;
  faults.warn(
    ["dams", index, "finalValue"],
    `repeats the study as if it were a year, but it spans ${span} days. Make \`steps\` cover a whole year, or use another final value.`,
  );
}

function doubtLinks({ dams, links = [] }: Problem, faults: Faults): void {
  for (const [index, { from, to, min, shortageCost, production }] of links.entries()) {
    if (shortageCost === 0 && min.some((least) => least > 0))
      faults.warn(
        ["links", index],
        "has a `min` but no `shortageCost`. It is met whenever it can be, but the bound leaves it out, and the policy may plan for it poorly. Add a `shortageCost`.",
      );
    const upper = dams[to ?? -1];
    const release = upper?.downstream === from ? Math.max(...upper.release.max) : 0;
    const rate = release > 0 ? upper.production(release, { ...idleStep(1, capacityOf(upper)), release }) / release : 0;
    if (release > 0 && rate + production > 0)
      faults.warn(
        ["links", index, "production"],
        `is ${production}, but the water that it lifts makes ${Number(rate.toPrecision(4))} MWh per hm3 on its way down, so a round trip makes energy. A pump's \`production\` is negative, and larger than that.`,
      );
  }
}

export function warnOfDoubts(definition: StudyDefinition, problem: Problem, registry: Registry, faults: Faults): void {
  const { local, total } = meanInflows(problem);
  doubtDiscount(definition, faults);
  doubtLevels(problem, faults);
  doubtLinks(problem, faults);
  doubtRepeating(definition, registry, faults);
  for (const [index, dam] of problem.dams.entries()) {
    doubtEvaporation(dam, index, faults);
    doubtMinimum(dam, index, total[index], faults);
    if (problem.releaseFirst && local[index] > 0) doubtReleaseFirst(problem, index, faults);
  }
}
