import { createCheckpoint, type Solution, type Solver } from "@headrace/core";
import { type Estimate, Moments } from "../moments";
import { decidesUnseen } from "../prospects";
import { type SamplingOptions, sample } from "../sampling";
import { rulesOf } from "../year";
import { binds, type Limit, limitsOf } from "./limits";
import { reliefOf, type Visit } from "./relief";

/** Every step of these years is kept, so they are far fewer than a simulation's. */
const YEARS = 300;

export interface LimitValue extends Pick<Limit, "kind" | "name"> {
  /** The largest value that it has in a step, in hm3. */
  max: number;
  /** The share of steps in which it binds, in at least one block. */
  binding: Estimate;
  /** What a year would gain if the limit were 1 hm3 higher in every step. Absent if the policy has no values in money. */
  value?: Estimate;
}

/** Estimates from simulated years, and from the policy's own values. */
export interface LimitValues {
  scenarios: number;
  seed: number;
  limits: LimitValue[];
}

/** How often each turbine, lake, gate and link is at its limit, and what one more hm3 of that limit would earn. */
export async function limitValues(
  { policy, data, study }: Pick<Solution, "policy" | "data"> & { study: { solver: Pick<Solver, "restore"> } },
  { scenarios = YEARS, ...options }: SamplingOptions = {},
): Promise<LimitValues> {
  const { problem } = policy;
  const { steps, firstStep = 0 } = problem;
  await policy.prepare?.();
  const { starts, pickMember, play } = rulesOf(policy);
  const late = decidesUnseen(problem) && problem.regimes?.limits;
  const years: Visit[][] = [];
  const drawn = await sample(problem, { ...options, scenarios }, (scenario) => {
    const { inflows, prices, regimes, lastRegime, draw } = scenario;
    let state = starts[pickMember(draw)];
    const visits = inflows.map((inflow, step): Visit => {
      const { memory, storage } = state;
      const { record, next } = play(state, step, scenario);
      state = next;
      const situation = { step, storage, inflow, price: prices[step], regime: regimes?.[step] };
      return { memory, situation, record, regime: late ? (regimes?.[step + 1] ?? lastRegime) : regimes?.[step] };
    });
    years.push(visits.slice(firstStep));
  });

  const checkpoint = createCheckpoint(options);
  const all = limitsOf(problem);
  const limits: LimitValue[] = [];
  for (const [place, limit] of all.entries()) {
    const bound = years.map((visits) => visits.filter(({ record }) => binds(problem, limit, record)));
    const relief = await reliefOf(policy, limit, (eased) => study.solver.restore(eased, data));
    const [binding, value] = [new Moments(), new Moments()];
    for (const [year, visits] of bound.entries()) {
      await checkpoint("valuing the limits", (place + year / scenarios) / all.length);
      binding.add(visits.length / (steps - firstStep));
      if (relief) value.add(visits.reduce((sum, visit) => sum + relief(visit), 0));
    }
    const { kind, name, max } = limit;
    const largest = Math.max(...max.slice(firstStep).filter(Number.isFinite));
    limits.push({ kind, name, max: largest, binding: binding.estimate, value: relief && value.estimate });
  }
  return { ...drawn, limits };
}
