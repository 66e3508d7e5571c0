// Dual approximate dynamic programming: put a price on the water between dams, so that each can be solved alone; move
// the prices until what is bought and what is sent agree on average; then recover a policy for the real valley.
import type {
  Checkpoint,
  EngineOptions,
  InformationPlugin,
  Policy,
  PolicyData,
  Problem,
  SolverHints,
  SolverResult,
  StepRecord,
} from "@headrace/core";
import { alone, coarseGridWarnings, labelsOf, restoredFrom, type ValleyModel } from "@headrace/core/tables";
import { calibrate, type Measurement, simulate } from "@headrace/simulator";
import { type Coordinates, type Dual, type DualOptions, solveDual, startingPrices } from "./dual";
import { constant } from "./information";
import type { Outlook } from "./jobs";
import { hasCode, RESORT_OPERATIONS } from "./last-resort";
import { modelOf } from "./model";
import { leftToWin, pressing } from "./most";
import { type DadpData, dadpPolicy, effortFor } from "./policy";
import { type Scenes, scenesOf } from "./scenes";
import { checkDadpSize } from "./size";
import { createSteering, type Steering } from "./steering";
import { WIDEST, windowSolver, windowsOf } from "./windows";

const PILOT = { scenarios: 500, seed: 0x9110 };

/** Decisions of one dam to spend on measuring a policy, and the error at which to stop early. */
const DECISIONS = { least: 4e4, constrained: 3e5, most: 3e5, exact: 3e5 };
const PRECISION = 2.5e-4;

export interface DadpOptions extends DualOptions, Pick<EngineOptions, "kernel" | "limits"> {
  information: InformationPlugin;
  window: number;
  scenarios?: number;
}

interface Decomposition {
  model: ValleyModel;
  scenes: Scenes;
  outlook: Outlook;
  dual: Dual;
}

interface Recovered extends Steering {
  data: DadpData;
  policy: Policy;
}

/** Prices of links and steps that an earlier solve had. Where its signals differ, their plain mean serves for all. */
function warmed({ problem }: ValleyModel, cold: Coordinates, earlier: Coordinates & { dams: string[] }): Coordinates {
  const prices = cold.prices.map((steps, dam) =>
    steps.map((signals, step) => {
      const known = earlier.prices[earlier.dams.indexOf(problem.dams[dam].name)]?.[step];
      if (!known) return signals;
      return known.length === signals.length
        ? known
        : signals.map(() => known.reduce((sum, price) => sum + price / known.length, 0));
    }),
  );
  return {
    prices,
    multipliers: earlier.multipliers.length === cold.multipliers.length ? earlier.multipliers : cold.multipliers,
  };
}

/** Solves the windows for some multipliers. Those without a constraint are taken from `earlier`, if it is given. */
async function recover(
  { model, scenes, outlook, dual }: Decomposition,
  steering: Steering,
  options: DadpOptions,
  checkpoint: Checkpoint,
  earlier?: Recovered,
): Promise<Recovered> {
  const { constraints, dams } = model.problem;
  const { problem } = model;
  const { multipliers } = steering;
  const all = windowsOf(model, options.window);
  const stale = all.filter(({ members }) => !earlier || constraints.some(({ dam }) => members.includes(dam)));
  const solved = await (options.crew ?? alone).share(
    { name: "window", problem, data: outlook },
    stale.map((window) => ({ ...window, ...steering, prices: dual.prices })),
    windowSolver(model, scenes, options, checkpoint),
  );
  const windows = all.map((window, index) => solved[stale.indexOf(window)] ?? earlier?.data.windows[index]);
  const standings = model.dams.map(({ watch }) => labelsOf(watch));
  const data = {
    ...outlook,
    dams: dams.map(({ name }) => name),
    prices: dual.prices,
    multipliers,
    standings,
    windows,
    ...effortFor(model, options.window),
  };
  return { ...steering, data, policy: restoredFrom(data, dadpPolicy(model, scenes, data)) };
}

const steeringOf = ({ multipliers }: Dual): Steering => ({ multipliers, wary: multipliers.map(() => false) });

export async function solveDadp(
  problem: Problem,
  options: DadpOptions,
  checkpoint: Checkpoint,
  { start, draft }: SolverHints<DadpData> = {},
): Promise<SolverResult<DadpData>> {
  const model = modelOf(problem, options.limits);
  let iterations = 0;
  async function decompose(
    information: InformationPlugin,
    fitted: PolicyData,
    earlier?: Parameters<typeof warmed>[2],
  ): Promise<Decomposition> {
    const scenes = scenesOf(problem, information, fitted);
    const cold = { prices: startingPrices(model, scenes), multipliers: problem.constraints.map(() => 0) };
    const outlook = { information: information.name, fitted };
    const dual = await solveDual(
      model,
      scenes,
      outlook,
      earlier ? warmed(model, cold, earlier) : cold,
      options,
      checkpoint,
    );
    iterations += dual.history.length;
    return { model, scenes, outlook, dual };
  }

  let [fitted, earlier]: [PolicyData, DadpData | undefined] = [null, start];
  if (options.information.fit) {
    const plain = await decompose(constant, null, start);
    const pilot = await recover(plain, steeringOf(plain.dual), options, checkpoint);
    const years: StepRecord[][] = [];
    await simulate(pilot.policy, {
      ...PILOT,
      onYear: ({ steps }) => years.push(steps),
      onProgress: ({ fraction }) => checkpoint("pilot years", fraction)?.catch(() => {}),
    });
    [fitted, earlier] = [options.information.fit(problem, years, {}), start ?? pilot.data];
    iterations++;
  }
  const decomposition = await decompose(options.information, fitted, earlier);
  const { dual } = decomposition;

  const opening = (wary = false): Steering => pressing(problem, steeringOf(dual), dual.bound, wary);
  const first = await recover(decomposition, opening(), options, checkpoint);
  if (draft) {
    const { bound, multipliers } = dual;
    const constraints = problem.constraints.map(({ probability }, index) => ({
      probability,
      standardError: 0,
      multiplier: multipliers[index],
    }));
    return {
      policy: first.data,
      objective: bound,
      standardError: 0,
      expectedGain: bound,
      bound,
      iterations,
      constraints,
    };
  }

  const perYear = problem.dams.length * problem.steps;
  const decisions = problem.constraints.some(({ hard, cost }) => !hard && !cost)
    ? DECISIONS.constrained
    : DECISIONS.least;
  function steered(window: number, from: Recovered): Promise<{ made: Recovered; measured: Measurement }> {
    const steer = createSteering(
      dual.multipliers.map(
        (multiplier) => Math.max(multiplier, (0.02 * Math.abs(dual.bound)) / problem.dams.length) || 1,
      ),
    );
    return calibrate(problem, {
      first: from,
      async adjust(latest, gaps) {
        const steering = steer(
          latest,
          gaps.map((gap, index) => (problem.constraints[index].most ? 0 : gap)),
        );
        if (steering) iterations++;
        return steering && recover(decomposition, steering, { ...options, window }, checkpoint, latest);
      },
      rounds: 20,
      cure: "Raise `solver.window`, use the `exact` solver, or lower `probability`.",
      checkpoint,
      crew: options.crew,
      budget: DECISIONS.exact / problem.dams.length,
      scenarios: options.scenarios ?? Math.max(400, Math.min(40_000, decisions / perYear)),
      ...(options.scenarios === undefined && { precision: PRECISION, extension: DECISIONS.most / decisions }),
    });
  }
  let { window } = options;
  /** A wider window sees more of the water that reaches a constraint's dam. */
  async function widened(failure: unknown): ReturnType<typeof steered> {
    if (!hasCode(failure, "infeasible") || window >= Math.min(WIDEST, problem.dams.length)) throw failure;
    window++;
    const limits = { operations: RESORT_OPERATIONS, ...options.limits };
    try {
      checkDadpSize(problem, { window, limits });
      const wider = await recover(decomposition, opening(), { ...options, window, limits }, checkpoint);
      iterations++;
      return await steered(window, wider);
    } catch (error) {
      if (hasCode(error, "too-large")) throw failure;
      return widened(error);
    }
  }
  let best = await steered(window, first).catch(widened);
  if (leftToWin(problem, best.measured) > 0) {
    const wary = await recover(decomposition, opening(true), { ...options, window }, checkpoint, best.made);
    iterations++;
    const other = await steered(window, wary).catch((error) => {
      if (!hasCode(error, "infeasible")) throw error;
    });
    if (other && leftToWin(problem, other.measured) < leftToWin(problem, best.measured)) best = other;
  }
  const { made, measured } = best;

  const warnings = coarseGridWarnings(problem);
  if (dual.exhausted && options.method === "lbfgs") {
    warnings.push(
      "The prices had not settled. The bound holds, but more `iterations` may lower it and improve the policy.",
    );
  }
  if (window > options.window) {
    warnings.push(
      `Windows of ${options.window} gave no policy that meets the constraints, so windows of ${window} were used. Set \`solver.window\` to ${window} to start with those.`,
    );
  }
  return {
    policy: made.data,
    objective: measured.objective,
    standardError: measured.standardError,
    expectedGain: measured.expectedGain,
    bound: dual.bound,
    iterations: iterations + 1,
    constraints: measured.constraints.map((each, index) => ({ ...each, multiplier: made.multipliers[index] })),
    information: options.information.name,
    approximate: true,
    history: dual.history,
    warnings,
  };
}
