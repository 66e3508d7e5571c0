import type { Problem } from "../../contracts/problem";
import { type OutcomeBlock, outcomesAfter, regimeCount } from "../../model/uncertainty";
import { roundedInflows } from "./model";
import { type Member, type Plan, planStep, type Span } from "./plan";
import { sightsOf } from "./sights";
import { placeInflow } from "./slots";

/** Outcomes of a step that share all their prices, so that one maximisation can serve them all. */
export interface CascadeFrame {
  price: number;
  /** Weights are chances within the step, given `from`. */
  inflows: OutcomeBlock["inflows"];
  /** The states of the information before and after the step, and the signal that picks the links' prices. */
  from: number;
  to: number;
  signal: number;
}

export interface PlannedFrame extends Omit<CascadeFrame, "inflows"> {
  /**
   * By member: offsets from the start of its span, and the slot of its inflow. Taps with the same `inflow` stand for
   * one that is off the grid.
   */
  taps: { offsets: number[]; slots: number[]; weight: number; inflow: number }[];
  plan: Plan;
}

/** Setting a table up costs about as much as this many operations. */
const OVERHEAD = 2000;

/** A mean can be taken for each regime alone and mixed afterwards. A risk measure ranks all outcomes together. */
export const mixesRegimes = ({ regimes, risk, target }: Problem): boolean => regimes !== undefined && !risk && !target;

/** Frames whose states are the regimes. Under `decide: target`, they are those of the step's sights. */
export function framesOf(problem: Problem, step: number): CascadeFrame[] {
  if (problem.target) return sightsOf(problem, step).flatMap(({ frames }) => frames);
  const framesAfter = (blocks: readonly OutcomeBlock[], from?: number): CascadeFrame[] =>
    blocks.flatMap(({ regime: to = 0, inflows, prices }) =>
      prices.map(({ price, weight }) => ({
        price,
        inflows: inflows.map((inflow) => ({ ...inflow, weight: inflow.weight * weight })),
        from: from ?? to,
        to,
        signal: 0,
      })),
    );
  if (mixesRegimes(problem)) return framesAfter(problem.outcomes[step]);
  return Array.from({ length: regimeCount(problem) }, (_, from) =>
    framesAfter(outcomesAfter(problem, step, from), from),
  ).flat();
}

/** One table over the sum of storage and inflow, unless inflows range so widely that one for each is smaller. */
export function planFrame(
  { inflows, ...frame }: CascadeFrame,
  members: readonly Member[],
  grid: number,
): PlannedFrame[] {
  const byInflow = inflows.map(({ volumes, weight }, inflow) =>
    roundedInflows(
      members.map(({ dam }) => volumes[dam]),
      grid,
    ).map((tap) => {
      const places = tap.offsets.map((offset, index) => placeInflow(members[index], offset));
      return {
        offsets: places.map((place) => place[1]),
        slots: places.map((place) => place[0]),
        weight: tap.weight * weight,
        inflow,
      };
    }),
  );
  const planned = (taps: PlannedFrame["taps"]): PlannedFrame => {
    const spans = members.map((_, index): Span => {
      const offsets = taps.map((tap) => tap.offsets[index]);
      return [offsets.reduce((a, b) => Math.min(a, b)), offsets.reduce((a, b) => Math.max(a, b))];
    });
    const moved = taps.map(({ offsets, slots, weight, inflow }) => ({
      inflow,
      slots,
      offsets: offsets.map((offset, index) => offset - spans[index][0]),
      weight,
    }));
    return { ...frame, taps: moved, plan: planStep(members, spans) };
  };
  const together = planned(byInflow.flat());
  const apart: PlannedFrame[] = [];
  let left = together.plan.operations + OVERHEAD;
  for (const taps of byInflow) {
    apart.push(planned(taps));
    const cost = apart[apart.length - 1].plan.operations + OVERHEAD;
    left -= cost;
    if (left < (cost * (byInflow.length - apart.length)) / 4) return [together];
  }
  return apart;
}
