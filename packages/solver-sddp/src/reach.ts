// The most water that can reach and leave each dam in a step. No policy that is worth following moves more.
import { capacityOf, floorOf, type Problem, type Route, type Routes } from "@headrace/core";

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const most = (values: readonly number[]): number => values.reduce((top, value) => Math.max(top, value), 0);

/** Both are by step and dam. */
export function reachOf(
  { dams, links = [], outcomes }: Problem,
  { all, order }: Routes,
): { arrivals: number[][]; outflows: number[][] } {
  const own = outcomes.map((blocks) =>
    dams.map(
      (dam, index) =>
        capacityOf(dam) -
        floorOf(dam) +
        most(blocks.flatMap(({ inflows }) => inflows.map(({ volumes }) => volumes[index]))),
    ),
  );
  const limitOf = ({ carries, index }: Route): readonly number[] =>
    carries === "link"
      ? links[index].max
      : carries === "release"
        ? dams[index].release.max
        : outcomes.map(() => Infinity);
  // Water goes round a loop only for what it earns on a way that has a limit.
  const circling = sum(own.flat()) + sum(all.map((route) => most(limitOf(route).filter(Number.isFinite))));
  const [arrivals, outflows] = [0, 0].map(() => outcomes.map((): number[] => []));
  for (const dam of order) {
    const entering = all.filter(({ to }) => to === dam);
    const sources = [...new Set(entering.map(({ from }) => from))].map((source) => {
      const routes = entering.filter(({ from }) => from === source);
      const sent = outflows.map((step, at) =>
        Math.min(step[source] ?? circling, sum(routes.map((route) => limitOf(route)[at]))),
      );
      // Delayed water may come from any earlier step, and each route may bring that of two steps at once.
      const delayed = 2 * routes.filter(({ delay }) => delay).length * most(sent);
      return sent.map((volume) => volume + delayed);
    });
    for (const step of outcomes.keys()) {
      arrivals[step][dam] = sum(sources.map((sent) => sent[step]));
      outflows[step][dam] = own[step][dam] + arrivals[step][dam];
    }
  }
  return { arrivals, outflows };
}
