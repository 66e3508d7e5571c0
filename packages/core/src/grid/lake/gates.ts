// The decisions that open the gates. What leaves the lake decides where it ends, so of all the ways to share one outflow
// between the turbines and the gates, only the one that earns the most is needed, unless a plugin tells them apart.
import type { Problem } from "../../contracts/problem";
import { isRunOfRiver } from "../../model/routes";
import { tidy } from "../../model/volume";
import { idleStep, type Setting } from "../../step/balance";
import { gainAt } from "../../step/gain";
import { readsWater } from "../../step/reads";
import { earningsFor } from "../earnings";
import { inSteps } from "../lattice";
import { pricesOf } from "./pricing";

/** In grid steps. `outflow` is the sum of the other two. */
export interface Order {
  release: number;
  gates: number;
  outflow: number;
}

/** Whether the share of an outflow that is best turbined is the same from any water. */
export function sharesAlike({ dams: [dam], blocks }: Problem, step: number): boolean {
  if (blocks && isRunOfRiver(dam)) return false;
  if (!readsWater(dam, step)) return true;
  const { production, gains = [] } = dam.shapes ?? {};
  if (production?.of !== "release" || (dam.gainTerm && gains.length === 0)) return false;
  if (production.head && dam.wearCost !== 0) return false;
  return gains.every(({ shape }) => shape?.of === "storage" || (shape?.of === "release" && !production.head));
}

/** The limits of a step in grid steps, when the water reaches node `top` at most. */
function limitsOf({ dams: [dam], grid }: Problem, step: number, top: number): Order & { minimum: number } {
  const minimum = inSteps(dam.release.min[step], grid);
  // What a plant with no lake does not turbine spills anyway, so its gates serve only to pass the minimum.
  const useful = isRunOfRiver(dam) ? minimum : Math.max(top, minimum);
  const [release, gates] = [dam.release.max[step], dam.gates?.[step] ?? 0].map((most) =>
    Math.min(inSteps(most, grid), useful),
  );
  return { release, gates, outflow: Math.min(inSteps(release + gates, 1), useful), minimum };
}

/** The whole numbers between two ends, and the ends, from the highest down. */
function stepsDown(low: number, high: number): number[] {
  const all = [high];
  for (let value = Math.ceil(high) - 1; value > low; value--) all.push(value);
  return low < high ? [...all, low] : all;
}

/** What each release earns at a price, up to what is the same for all that make one outflow. */
function gainByRelease(problem: Problem, setting: Setting, price: number): (release: number) => number {
  const blocks = problem.blocks?.(setting.step, price);
  const earningsOf = earningsFor(setting, blocks && { price, blocks });
  const seen = idleStep(setting.step + 1, setting.capacity);
  const known = new Map<number, number>();
  return (release) => {
    let gain = known.get(release);
    if (gain === undefined) {
      seen.release = tidy(release * problem.grid);
      const { energy, cost } = earningsOf(seen);
      gain = gainAt(price, energy, cost);
      known.set(release, gain);
    }
    return gain;
  };
}

/** Whether a series never rises again once it has fallen. */
function hasOnePeak(values: readonly number[]): boolean {
  const noise = 1e-12 * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const fall = values.findIndex((value, index) => value < values[index - 1] - noise);
  return fall < 0 || values.every((value, index) => index <= fall || value <= values[index - 1] + noise);
}

/**
 * The orders with open gates, those that open them least first. With `prices`, it may leave out those that are the best
 * at none of them, and `sifted` says whether it did.
 */
export function gateOrders(
  problem: Problem,
  setting: Setting,
  top: number,
  prices?: Iterable<number>,
): { orders: Order[]; sifted: boolean } {
  const most = limitsOf(problem, setting.step, top);
  if (!(most.gates > 0)) return { orders: [], sifted: false };
  let gains =
    prices && sharesAlike(problem, setting.step)
      ? [...prices].map((price) => gainByRelease(problem, setting, price))
      : undefined;
  // A target may be cut to any smaller release, so the best one is the best after the cut only if the gain has one peak.
  if (problem.target && gains?.some((gainOf) => !hasOnePeak(stepsDown(0, most.release).map(gainOf)))) gains = undefined;
  const outflows = new Set([...stepsDown(0, most.outflow), most.gates, Math.min(most.minimum, most.outflow)]);
  const orders = [...outflows].flatMap((outflow) => {
    const releases = stepsDown(Math.max(0, inSteps(outflow - most.gates, 1)), Math.min(outflow, most.release));
    const best = gains?.map((gainOf) => {
      const earned = releases.map(gainOf);
      const highest = earned.reduce((a, b) => Math.max(a, b));
      return releases[earned.findIndex((gain) => gain >= highest - 1e-13 * Math.abs(highest))];
    });
    return [...new Set(best ?? releases)]
      .filter((release) => release < outflow)
      .map((release) => ({ release, gates: inSteps(outflow - release, 1), outflow }));
  });
  return { orders: orders.sort((a, b) => a.gates - b.gates || a.release - b.release), sifted: gains !== undefined };
}

/** About how many orders `gateOrders` gives, worked out without calling a plugin for each. */
export function gateOrderCount(problem: Problem, step: number, top: number, withFlows: boolean): number {
  const { release, gates, outflow } = limitsOf(problem, step, top);
  if (!(gates > 0)) return 0;
  const every = Math.ceil((release + 1) * gates - Math.max(0, release + gates - outflow) ** 2 / 2);
  if (withFlows || !sharesAlike(problem, step)) return every;
  const [{ wearCost, gainTerm }] = problem.dams;
  const prices = [...pricesOf(problem, step)];
  const losing = prices.filter(
    (price) =>
      wearCost > 0 || gainTerm || (problem.blocks?.(step, price) ?? [{ price }]).some((each) => each.price < 0),
  );
  return Math.min(every, Math.ceil(gates + (losing.length > 0 ? release + losing.length * gates : 0)));
}
