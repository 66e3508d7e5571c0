import { HeadraceError, type Information, type InformationPlugin, type PolicyData, type Problem } from "@headrace/core";
import type { CascadeFrame, ValleyRule } from "@headrace/core/tables";

const MOST_VALUES = 2000;

/** The year as the information sees it, with its states and signals numbered from 0 in each step. */
export interface Scenes {
  /** By step. */
  frames: CascadeFrame[][];
  /** chances[step][signal] */
  chances: number[][];
  /** By instant, the plugin's own number for each state. */
  states: number[][];
  rule: NonNullable<ValleyRule["information"]>;
}

function guardedInformation(plugin: InformationPlugin, problem: Problem, fitted: PolicyData): Required<Information> {
  const blame = (what: string, cause?: unknown): never => {
    throw new HeadraceError("plugin", `The information plugin "${plugin.name}" ${what}. Report this to its author.`, {
      cause,
    });
  };
  const attempt = <Value>(run: () => Value): Value => {
    try {
      return run();
    } catch (error) {
      return blame(`failed: ${(error as Error).message}`, error);
    }
  };
  const information = attempt(() => plugin.create(problem, fitted));
  const checked =
    (method: keyof Information): Information["signal"] =>
    (...seen) => {
      const value = attempt(() =>
        method === "next" && !information.next ? 0 : information[method]?.(...seen),
      ) as number;
      return Number.isInteger(value) && value >= 0 && value < MOST_VALUES
        ? value
        : blame(`gave ${value} from \`${method}\`, rather than a whole number under ${MOST_VALUES}`);
    };
  return { signal: checked("signal"), next: checked("next") };
}

const numberOf = (known: number[], value: number): number =>
  known.includes(value) ? known.indexOf(value) : known.push(value) - 1;

export function scenesOf(problem: Problem, plugin: InformationPlugin, fitted: PolicyData): Scenes {
  const information = guardedInformation(plugin, problem, fitted);
  const states = [[0]];
  const typical = [0];
  const chances: number[][] = [];
  let masses = [1];
  const frames = problem.outcomes.map((blocks, step) => {
    const grouped = new Map<string, CascadeFrame & { inflows: CascadeFrame["inflows"][number][] }>();
    const [signals, later, reached]: number[][] = [[], [], []];
    chances[step] = [];
    for (const [from, state] of states[step].entries()) {
      for (const { inflows, prices } of blocks) {
        for (const { price, weight: share } of prices) {
          for (const { volumes, weight } of inflows) {
            const signal = numberOf(signals, information.signal(step, state, volumes, price));
            const to = numberOf(later, step === problem.steps - 1 ? 0 : information.next(step, state, volumes, price));
            const key = [from, to, signal, price].join();
            const frame = grouped.get(key) ?? { from, to, signal, price, inflows: [] };
            frame.inflows.push({ volumes, weight: weight * share });
            grouped.set(key, frame);
            chances[step][signal] = (chances[step][signal] ?? 0) + masses[from] * weight * share;
            reached[to] = (reached[to] ?? 0) + masses[from] * weight * share;
          }
        }
      }
    }
    states.push(later);
    typical.push(reached.indexOf(Math.max(...reached)));
    masses = reached;
    return [...grouped.values()];
  });

  /** Inflows that the study never had may lead to a state that it never reached, which stands for its nearest. */
  function next(step: number, state: number, inflow: readonly number[], price: number): number {
    const wanted = information.next(step, states[step][state], inflow, price);
    const distances = states[step + 1].map((known) => Math.abs(known - wanted));
    return distances.indexOf(Math.min(...distances));
  }
  return { frames, chances, states, rule: { next, typical } };
}
