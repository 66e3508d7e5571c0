// When a solver finds the constraints out of reach, it is asked about easier problems, so that the error can say at
// which dam and instant the trouble starts, and whether the grid alone is to blame.
import type { Problem } from "../contracts/problem";
import type { Checkpoint, Solver } from "../contracts/solver";
import { HeadraceError } from "../errors";
import { commonDivisor } from "../grid/default-grid";
import { isOnGrid, latticeOf, volumesOf } from "../grid/lattice";
import { dateAt } from "../model/calendar";
import { type Constraint, lastInstant } from "../model/constraint";
import { floorOf } from "../model/dam";

/** A finer grid is tried while its tables would have no more than this many combinations of storages. */
const MOST_STATES = 2e5;
const REFINEMENTS = [2, 4, 10];

type Reaches = (problem: Problem) => Promise<boolean | undefined>;

/** Gives undefined for a problem that is refused for another reason, such as its size. */
async function attempt(work: () => Promise<boolean>): Promise<boolean | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof HeadraceError)) throw error;
    return error.code === "infeasible" ? false : undefined;
  }
}

/** A constraint that holds until something breaks it can be judged early. Any other is judged at its end alone. */
function judgedBy(constraint: Constraint, instant: number): Constraint[] {
  if (lastInstant(constraint) <= instant) return [constraint];
  const instants = constraint.instants.filter((each) => each <= instant);
  return instants.length > 0 && constraint.automaton.holds(constraint.automaton.initial)
    ? [{ ...constraint, instants }]
    : [];
}

/** The first instant by which the constraints are out of reach, and those among them that are judged by then. */
async function firstTrouble(
  problem: Problem,
  reaches: Reaches,
): Promise<{ instant: number; judged: Constraint[] } | undefined> {
  const until = (instant: number): Constraint[] => problem.constraints.flatMap((each) => judgedBy(each, instant));
  const instants = [...new Set(problem.constraints.flatMap((each) => each.instants))]
    .filter((each) => !problem.firstStep || each > problem.firstStep)
    .sort((a, b) => a - b);
  let [low, high] = [-1, instants.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    const constraints = until(instants[middle]);
    const reached = constraints.length === 0 || (await reaches({ ...problem, constraints }));
    if (reached === undefined) return undefined;
    if (reached) low = middle;
    else high = middle;
  }
  return high < instants.length ? { instant: instants[high], judged: until(instants[high]) } : undefined;
}

/** Coarsest first: parts of the grid, and the grid that passes through every volume and level. */
function finerGrids(problem: Problem): number[] {
  const { grid, dams, constraints } = problem;
  const levels = constraints.flatMap(({ dam, automaton }) =>
    (automaton.levels ?? []).map((level) => level - floorOf(dams[dam])),
  );
  const divisor = commonDivisor([...volumesOf(problem), ...levels], 3);
  const grids = [...REFINEMENTS.map((parts) => Number((grid / parts).toPrecision(12))), divisor];
  const statesOn = (each: number): number => dams.reduce((all, dam) => all * latticeOf(dam, each).size, 1);
  const affordable = (each: number): boolean => statesOn(each) <= (dams.length > 1 ? MOST_STATES : MOST_STATES / 50);
  return [...new Set(grids)].filter((each) => each > 0 && each < grid && affordable(each)).sort((a, b) => b - a);
}

function placesOf({ dams }: Problem, constraints: readonly Constraint[]): string {
  return [...new Set(constraints.map(({ name, dam }) => `"${name}" at the dam "${dams[dam].name}"`))].join(", and ");
}

/** A solver's "infeasible" error, with where the trouble starts or the grid that cures it. */
export async function explained(
  error: HeadraceError,
  problem: Problem,
  solver: Solver,
  checkpoint: Checkpoint,
): Promise<HeadraceError> {
  const { reaches: ask } = solver;
  if (!ask || problem.constraints.length === 0) return error;
  const reaches: Reaches = (easier) => attempt(() => ask.call(solver, easier, checkpoint));
  const solves: Reaches = (easier) => attempt(() => solver.solve(easier, checkpoint).then(() => true));
  const [first, ...others] = error.faults;
  const adding = (sentence: string, path = first.path): HeadraceError =>
    new HeadraceError("infeasible", [{ ...first, path, message: `${first.message}\n${sentence}` }, ...others]);

  const lost =
    problem.firstStep &&
    problem.constraints.find(({ automaton, probability }) => probability > 0 && !automaton.holds(automaton.initial));
  if (
    lost &&
    (await reaches({ ...problem, constraints: problem.constraints.filter((each) => each !== lost) })) !== false
  ) {
    return adding(
      `On the year so far, in today.history, ${placesOf(problem, [lost])} does not hold. To plan the rest of a year that has missed it, start its season after today.`,
    );
  }
  for (const grid of finerGrids(problem)) {
    const finer = { ...problem, grid };
    if (!(await reaches(finer)) || !(isOnGrid(finer) || (await solves(finer)))) continue;
    const message = `The grid of ${problem.grid} hm3 is too coarse to hold ${placesOf(problem, problem.constraints)} as often as asked, though the water allows it. Set \`grid: ${grid}\`, on which ${problem.constraints.length > 1 ? "they" : "it"} can be held.`;
    return new HeadraceError("infeasible", [{ path: ["grid"], message }]);
  }
  const trouble = await firstTrouble(problem, reaches);
  if (!trouble) return adding(`This concerns ${placesOf(problem, problem.constraints)}.`);
  let { judged } = trouble;
  for (const spared of trouble.judged) {
    const rest = judged.filter((each) => each !== spared);
    if (rest.length > 0 && (await reaches({ ...problem, constraints: rest })) === false) judged = rest;
  }
  const date = problem.calendar ? ` (${dateAt(problem.calendar, trouble.instant)})` : "";
  return adding(`What is first out of reach is ${placesOf(problem, judged)}, by instant ${trouble.instant}${date}.`);
}
