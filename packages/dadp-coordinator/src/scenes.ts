import {
  HeadraceError,
  type Information,
  type InformationPlugin,
  type Options,
  type PolicyData,
  type Problem,
} from "@headrace/core";
import { type CascadeFrame, regimeChances, regimeCount, type ValleyRule } from "@headrace/core/tables";

const MOST_VALUES = 2000;
const LEAST_CHANCE = 1e-12;

/** The year as the information sees it, with its states and signals numbered from 0 in each step. */
export interface Scenes {
  /** By step. A frame's `from` holds the regime of its own step, so values are mixed after it and chances before it. */
  frames: CascadeFrame[][];
  /** chances[step][signal] */
  chances: number[][];
  /** By instant, how many there are. Each of the plugin's states is one for each regime, and so is each signal. */
  states: number[];
  rule: NonNullable<ValleyRule["information"]>;
}

function blame({ name }: InformationPlugin, what: string, cause?: unknown): never {
  throw new HeadraceError("plugin", `The information plugin "${name}" ${what}. Report this to its author.`, { cause });
}

function attempt<Value>(plugin: InformationPlugin, run: () => Value): Value {
  try {
    return run();
  } catch (error) {
    return blame(plugin, `failed: ${error instanceof Error ? error.message : String(error)}`, error);
  }
}

function isStorable(data: unknown): boolean {
  if (typeof data === "object") return data === null || Object.values(data).every(isStorable);
  return typeof data === "number" ? Number.isFinite(data) : typeof data === "string" || typeof data === "boolean";
}

/** The plugin with a study's options in place of those that it is called with. */
export function withOptions(plugin: InformationPlugin, options: Options): InformationPlugin {
  const fit: InformationPlugin["fit"] = (problem, years) => {
    const fitted = attempt(plugin, () => plugin.fit?.(problem, years, options)) ?? null;
    return isStorable(fitted) ? fitted : blame(plugin, "gave NaN, or something else that is not JSON, from `fit`");
  };
  return { ...plugin, fit: plugin.fit && fit, create: (problem, fitted) => plugin.create(problem, fitted, options) };
}

function guardedInformation(plugin: InformationPlugin, problem: Problem, fitted: PolicyData): Required<Information> {
  const information = attempt(plugin, () => plugin.create(problem, fitted, {}));
  if (typeof information?.signal !== "function") blame(plugin, "must return `signal` from `create`");
  const checked =
    (method: keyof Information): Information["signal"] =>
    (...seen) => {
      const value = attempt(plugin, () =>
        method === "next" && !information.next ? 0 : information[method]?.(...seen),
      ) as number;
      return Number.isInteger(value) && value >= 0 && value < MOST_VALUES
        ? value
        : blame(plugin, `gave ${value} from \`${method}\`, rather than a whole number under ${MOST_VALUES}`);
    };
  return { signal: checked("signal"), next: checked("next") };
}

const numberOf = (known: number[], value: number): number =>
  known.includes(value) ? known.indexOf(value) : known.push(value) - 1;

export function scenesOf(problem: Problem, plugin: InformationPlugin, fitted: PolicyData): Scenes {
  const information = guardedInformation(plugin, problem, fitted);
  const regimes = regimeCount(problem);
  const states = [[0]];
  const typical = [0];
  const chances: number[][] = [];
  let masses = regimeChances(problem, 0);
  const frames = problem.outcomes.map((_, step) => {
    const grouped = new Map<string, CascadeFrame & { inflows: CascadeFrame["inflows"][number][] }>();
    const [signals, later, reached]: number[][] = [[], [], []];
    chances[step] = [];
    const rows = problem.regimes?.transitions[step] ?? [[1]];
    // Stored tables are in the order in which states are first met, and so in this order of the regimes.
    const met = new Set(rows.flatMap((row) => [...row.keys()].filter((regime) => row[regime] > 0)));
    for (const [index, state] of states[step].entries()) {
      for (const regime of met) {
        const from = index * regimes + regime;
        // A regime that the year cannot be in still has tables, and prices that must not be scaled by 0.
        const mass =
          rows.reduce((sum, row, previous) => sum + (masses[index * regimes + previous] ?? 0) * row[regime], 0) ||
          LEAST_CHANCE;
        for (const { inflows, prices } of problem.outcomes[step].filter((block) => (block.regime ?? 0) === regime)) {
          for (const { price, weight: share } of prices) {
            for (const { volumes, weight } of inflows) {
              const signal = numberOf(signals, information.signal(step, state, volumes, price) * regimes + regime);
              const to =
                numberOf(later, step === problem.steps - 1 ? 0 : information.next(step, state, volumes, price)) *
                  regimes +
                regime;
              const key = [from, to, signal, price].join();
              const frame = grouped.get(key) ?? { from, to, signal, price, inflows: [] };
              frame.inflows.push({ volumes, weight: weight * share });
              grouped.set(key, frame);
              chances[step][signal] = (chances[step][signal] ?? 0) + mass * weight * share;
              reached[to] = (reached[to] ?? 0) + mass * weight * share;
            }
          }
        }
      }
    }
    states.push(later);
    typical.push(Math.floor(reached.indexOf(Math.max(...reached.flat())) / regimes));
    masses = reached;
    return [...grouped.values()];
  });

  /** Inflows that the study never had may lead to a state that it never reached, which stands for its nearest. */
  function next(step: number, state: number, inflow: readonly number[], price: number): number {
    const wanted = information.next(step, states[step][state], inflow, price);
    const distances = states[step + 1].map((known) => Math.abs(known - wanted));
    return distances.indexOf(Math.min(...distances));
  }
  return { frames, chances, states: states.map(({ length }) => length * regimes), rule: { next, typical } };
}
