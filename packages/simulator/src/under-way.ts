// Works out the water that is still travelling from what the operator tells of the last few steps.
import { HeadraceError, lagsOf, type Problem, type Route, routesOf } from "@headrace/core";
import { underWayAfter } from "@headrace/core/tables";
import { type PastStep, pastRecord } from "./past";

/** Delayed water that reaches a dam in a step. */
export interface Arrival {
  dam: string;
  step: number;
  volume: number;
}

function refuseWithout(what: string): never {
  throw new HeadraceError(
    "invalid",
    `Water sent before this step may still be under way, so the decision needs ${what}. Give the earlier steps with --history (a CSV file); in the library, with \`past\`.`,
  );
}

function sentOn(
  problem: Problem,
  { carries, index }: Route,
  step: number,
  row: PastStep,
  lacking: (what: string) => never,
): number {
  if (carries === "link") {
    const name = problem.links?.[index].name;
    return (
      row.links?.[index] ??
      lacking(`the flow of the link "${name}" in step ${step}, in a row with \`link\` and \`flow\``)
    );
  }
  const { name, gates } = problem.dams[index];
  const given = row[carries]?.[index];
  if (given !== undefined) return given;
  const ask = (): never => lacking(`the ${carries} of "${name}" in step ${step}, in a column \`${carries}\``);
  // Without gates, the spill follows from the water balance.
  return carries === "spill" && !gates ? pastRecord(problem, step, row, undefined, ask).dams[index].spill : ask();
}

/**
 * The steps of `past`, which ends just before `now`, each with the water under way as it began; and that water now.
 * Nothing is asked of the steps whose water has all arrived, nor of those before the plan's first.
 */
export function followWater(
  problem: Problem,
  now: number,
  past: readonly PastStep[],
  lacking: (what: string) => never = refuseWithout,
): { past: PastStep[]; underWay: number[] } {
  const routes = routesOf({ ...problem, releaseFirst: false });
  if (routes.slots.length === 0) return { past: [...past], underWay: [] };
  const matters = (route: Route, step: number): boolean =>
    step >= (problem.firstStep ?? 0) &&
    route.to !== undefined &&
    lagsOf(route, step).some(({ steps }) => step + steps >= now);
  const first = now - past.length;
  for (let step = 0; step < first; step++) {
    if (routes.all.some((route) => matters(route, step)))
      lacking(`the releases and spills of ${step < now - 1 ? `steps ${step} to` : "step"} ${now - 1}`);
  }

  // Where releases come first, they travel half a step ahead of what then goes over the top.
  let [early, late]: number[][] = [[], []];
  const joined = (): number[] => (problem.releaseFirst ? early.flatMap((volume, slot) => [volume, late[slot]]) : early);
  const followed = past.map((given, index) => {
    const [step, row] = [first + index, { ...given, underWay: joined() }];
    const sent = (route: Route): number =>
      matters(route, step)
        ? sentOn(problem, route, step, row, lacking)
        : (row[route.carries === "link" ? "links" : route.carries]?.[route.index] ?? 0);
    const ahead = (route: Route): number =>
      problem.releaseFirst && route.carries === "spill"
        ? Math.min(sent(route), problem.dams[route.index].gates?.[step] ?? 0)
        : sent(route);
    early = underWayAfter(routes, step, early, ahead);
    late = underWayAfter(routes, step, late, (route) => sent(route) - ahead(route));
    return row;
  });
  const { slots } = routesOf(problem);
  const waited = (now - (problem.firstStep ?? 0)) * (problem.releaseFirst ? 2 : 1);
  const underWay = slots.map(
    ({ dam }, slot) =>
      (joined()[slot] ?? 0) + (slots[slot + waited]?.dam === dam ? (problem.underWay?.[slot + waited] ?? 0) : 0),
  );
  return { past: followed, underWay };
}

/** `volumes` are those that `step` starts from. Undefined for a study with no delay. */
export function arrivalsOf(problem: Problem, step: number, volumes: readonly number[]): Arrival[] | undefined {
  const { dams, releaseFirst } = problem;
  const { slots } = routesOf(problem);
  if (slots.length === 0) return undefined;
  const arrivals: Arrival[] = [];
  for (const [slot, { dam, wait }] of slots.entries()) {
    const volume = volumes[dams.length + slot] ?? 0;
    if (releaseFirst && wait % 2 === 1) arrivals[arrivals.length - 1].volume += volume;
    else arrivals.push({ dam: dams[dam].name, step: step + (releaseFirst ? wait / 2 : wait), volume });
  }
  return arrivals.filter(({ volume }) => volume > 0);
}
