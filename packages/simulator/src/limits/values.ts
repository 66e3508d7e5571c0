import { createCheckpoint, type Solution, type Solver } from "@headrace/core";
import { type Estimate, Moments } from "../moments";
import { type SamplingOptions, sample } from "../sampling";
import { rulesOf } from "../year";
import { binds, type Limit, limitsOf } from "./limits";
import { reliefOf, type Visit } from "./relief";
import { slopeOf, solvesQuickly } from "./solve-again";

/** Every step of these years is kept, so they are far fewer than a simulation's. */
const YEARS = 300;

export interface LimitValue extends Pick<Limit, "kind" | "name"> {
  /** The largest value that it has in a step, in hm3. */
  max: number;
  /** The share of steps in which it binds, in at least one block. */
  binding: Estimate;
  /** What a year would gain if the limit were 1 hm3 higher in every step. Absent if the policy has no values in money. */
  value?: Estimate;
  /** `value` comes from solving the study again with the limit raised, and not from the policy's own values. */
  solvedAgain?: boolean;
}

/** Every figure is an estimate. */
export interface LimitValues {
  scenarios: number;
  seed: number;
  limits: LimitValue[];
}

/** How often each turbine, lake, gate and link is at its limit, and what one more hm3 of that limit would earn. */
export async function limitValues(
  { policy, data, summary, study: { solver } }: Solution & { study: { solver: Pick<Solver, "solve" | "restore"> } },
  { scenarios = YEARS, ...options }: SamplingOptions = {},
): Promise<LimitValues> {
  const { problem } = policy;
  const { steps, firstStep = 0 } = problem;
  await policy.prepare?.();
  const { starts, pickMember, play } = rulesOf(policy);
  const years: Visit[][] = [];
  const drawn = await sample(problem, { ...options, scenarios }, (scenario) => {
    const { inflows, prices, regimes, draw } = scenario;
    let state = starts[pickMember(draw)];
    const visits = inflows.map((inflow, step): Visit => {
      const { memory, storage, states } = state;
      const { record, next } = play(state, step, scenario);
      state = next;
      const situation = { step, storage, inflow, price: prices[step], regime: regimes?.[step] };
      const gain = (record.fines ?? []).reduce((sum, fine) => sum + fine, record.gain);
      return { memory, states, situation, record: record.fines ? { ...record, gain, fines: undefined } : record };
    });
    years.push(visits.slice(firstStep));
  });

  const checkpoint = createCheckpoint(options);
  const again = solvesQuickly(problem, summary);
  const all = limitsOf(problem);
  const limits: LimitValue[] = [];
  for (const [place, limit] of all.entries()) {
    const bound = years.map((visits) => visits.filter(({ record }) => binds(problem, limit, record)));
    const pause = (): Promise<void> | undefined => checkpoint("valuing the limits", place / all.length);
    const slope =
      again && bound.some(({ length }) => length > 0)
        ? await slopeOf(problem, limit, solver, summary, pause)
        : undefined;
    const relief =
      slope === undefined ? await reliefOf(policy, limit, (eased) => solver.restore(eased, data)) : undefined;
    const [binding, value] = [new Moments(), new Moments()];
    for (const visits of bound) {
      await pause();
      binding.add(visits.length / (steps - firstStep));
      if (relief) value.add(visits.reduce((sum, visit) => sum + relief(visit), 0));
    }
    limits.push({
      kind: limit.kind,
      name: limit.name,
      max: Math.max(...limit.max.slice(firstStep).filter(Number.isFinite)),
      binding: binding.estimate,
      ...(slope === undefined
        ? { value: relief && value.estimate }
        : { value: { mean: slope, standardError: 0 }, solvedAgain: true }),
    });
  }
  return { ...drawn, limits };
}
