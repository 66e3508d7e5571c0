import { hasFeature, lagsOf, type Problem, routesOf } from "@headrace/core";
import type { Simulation, Spread } from "@headrace/simulator";
import { mean, sum } from "d3-array";
import type { Arc, PolicyFindings } from "../data";

export const yearly = (steps: readonly Spread[] = []): number => sum(steps, (spread) => spread.mean);

/** Undefined where all water goes straight to the dam below. */
export function networkOf(problem: Problem, { dams, links = [] }: Simulation): PolicyFindings["network"] {
  if (!(["gates", "overflow", "delay", "links"] as const).some((feature) => hasFeature(problem, feature)))
    return undefined;
  const { all, order } = routesOf(problem);
  const arcs = all.flatMap((route): Arc[] => {
    const { carries, index, from, to } = route;
    const waits = problem.outcomes.map((_, step) => sum(lagsOf(route, step), ({ steps, share }) => steps * share));
    const way = { from, to, delay: mean(waits) ?? 0 };
    if (carries === "link") {
      const { name, flow, energy } = links[index];
      const kind = (problem.links?.[index].production ?? 0) < 0 ? "pump" : to === undefined ? "withdrawal" : "link";
      return [{ ...way, kind, name, flow: yearly(flow), energy: yearly(energy) }];
    }
    const { release, spill, gates, energy } = dams[index];
    if (carries === "release") return [{ ...way, kind: "turbines", flow: yearly(release), energy: yearly(energy) }];
    // Means are kept to a millionth in each step, so their difference may be a trace.
    const over = yearly(spill) - yearly(gates);
    const spillway: Arc = { ...way, kind: "spillway", flow: over > 1e-6 * spill.length ? over : 0, energy: 0 };
    return gates ? [{ ...way, kind: "gates", flow: yearly(gates), energy: 0 }, spillway] : [spillway];
  });
  return { order, arcs };
}
