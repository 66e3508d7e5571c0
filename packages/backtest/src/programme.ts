// A known year is a problem in which nothing is random. A solver on true volumes gives a plan for it, and a bound that
// proves how good that plan is.
import {
  HeadraceError,
  hasFeature,
  type Policy,
  type Problem,
  type Registry,
  type Solver,
  type SolverPlugin,
  unsupportedFeatures,
  volumesAfter,
} from "@headrace/core";
import type { KnownYear, Plan } from "./corridor";
import { withFines } from "./fines";
import { isLinear } from "./linear";

/** The relative gap asked of a solver that takes one, where the study is linear. */
const GAP = 2e-6;

export interface Programmed {
  /** Undefined if it misses a constraint, or leaves too little water. */
  plan?: Plan;
  /** No plan earns more. Undefined where that is not proved. */
  bound?: number;
}

function solverOf(plugin: SolverPlugin, registry: Registry, linear: boolean): Solver {
  const declared = Object.entries(plugin.options?.properties ?? {}) as [string, { default?: unknown }][];
  const options = declared.flatMap(([key, schema]) =>
    key === "gap" && linear ? [[key, GAP]] : schema.default === undefined ? [] : [[key, schema.default]],
  );
  const refuse = (option: unknown, message: string): never => {
    throw new HeadraceError("invalid", `${option} ${message}`);
  };
  return plugin.create(Object.fromEntries(options), { registry, refuse });
}

/** The search of corridors serves a curved study well, but it moves no gate or link, and does not see delays. */
const needsSolver = (problem: Problem): boolean =>
  (["gates", "links", "overflow", "delay", "market"] as const).some((feature) => hasFeature(problem, feature));

/** The plan that a policy makes of the year, if it is one that the year allows. */
function follow(year: KnownYear, prices: readonly number[], policy: Policy): Plan | undefined {
  const { river, referee, inflows } = year;
  let [storage, states, memory] = [year.start, referee.start, policy.start(0, 0)];
  let allowed = true;
  const steps = prices.map((price, step) => {
    const situation = { step, storage, inflow: inflows[step], price };
    const record = river.advance(situation, policy.decide(memory, situation));
    const [charged, next] = [referee.charge(states, record), referee.next(states, record)];
    allowed &&= year.allows(states, record, next);
    [storage, states, memory] = [volumesAfter(record), next, policy.remember(memory, record)];
    return charged;
  });
  if (!allowed || year.leaves?.(storage) === false) return undefined;
  const finalValue = year.finalValue(storage);
  return { steps, finalValue, gain: steps.reduce((sum, { gain }) => sum + gain, finalValue) };
}

/** `own` is the policy's plan. Undefined where no solver takes the year, or none would do better than the search. */
export async function programme(
  year: KnownYear,
  own: Plan,
  registry: Registry,
  pause: () => Promise<void> | undefined,
): Promise<Programmed | undefined> {
  const linear = isLinear(year.problem);
  // Later years are worth what the policy's tables say, which no final value of a dam can state.
  if (year.problem.endless || !(linear || needsSolver(year.problem))) return undefined;
  const prices = own.steps.map(({ price }) => price);
  const problem: Problem = {
    ...withFines(year, own),
    outcomes: prices.map((price, step) => [
      { inflows: [{ volumes: year.inflows[step], weight: 1 }], prices: [{ price, weight: 1 }] },
    ]),
    criterion: { name: "expected", onMiss: () => ({ earlier: 1, later: 1 }) },
    regimes: undefined,
    risk: undefined,
    target: undefined,
  };
  for (const plugin of registry.list("solver")) {
    if (!plugin.gridless || unsupportedFeatures(problem, plugin.supports).length > 0) continue;
    try {
      const solver = solverOf(plugin, registry, linear);
      solver.check?.(problem, true);
      const { policy: data, bound, boundFor } = await solver.solve(problem, pause);
      const policy = solver.restore(problem, data);
      await policy.prepare?.();
      return { plan: follow(year, prices, policy), bound: boundFor === "true-volumes" ? bound : undefined };
    } catch (error) {
      // A solver that turns the year down leaves it to the next, or to the search.
      if (!(error instanceof HeadraceError) || error.code === "plugin") throw error;
    }
  }
  return undefined;
}
