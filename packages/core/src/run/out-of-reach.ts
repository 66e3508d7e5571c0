// When a solver finds the constraints out of reach, it is asked about easier problems, so that the error can say at
// which dam and instant the trouble starts, and whether the grid alone is to blame.
import type { Problem } from "../contracts/problem";
import type { Checkpoint, Solver } from "../contracts/solver";
import { HeadraceError } from "../errors";
import { commonDivisor } from "../grid/default-grid";
import { isOnGrid, latticeOf, volumesOf } from "../grid/lattice";
import { dateAt } from "../model/calendar";
import type { Constraint } from "../model/constraint";
import { floorOf } from "../model/dam";
import { firstConflict, type Reaches } from "./conflict";

/** A finer grid is tried while its tables would have no more than this many combinations of storages. */
const MOST_STATES = 2e5;
const REFINEMENTS = [2, 4, 10];

/** Gives undefined for a problem that is refused for another reason, such as its size. */
async function attempt(work: () => Promise<boolean>): Promise<boolean | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof HeadraceError)) throw error;
    return error.code === "infeasible" ? false : undefined;
  }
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

/** Rules that would read alike are told apart by their place in the study. */
function placesOf({ dams, constraints: all }: Problem, constraints: readonly Constraint[]): string {
  const placeOf = ({ name, dam, dams: several = [dam] }: Constraint): string =>
    `"${name}" at the dam${several.length > 1 ? "s" : ""} ${several.map((each) => `"${dams[each].name}"`).join(" and ")}`;
  const isShared = (place: string): boolean => all.filter((other) => placeOf(other) === place).length > 1;
  return constraints
    .map((each) => `${placeOf(each)}${isShared(placeOf(each)) ? ` (constraints[${all.indexOf(each)}])` : ""}`)
    .join(", and ");
}

/** A solver's "infeasible" error, with where the trouble starts or the grid that cures it. */
export async function explained(
  error: HeadraceError,
  problem: Problem,
  solver: Solver,
  checkpoint: Checkpoint,
): Promise<HeadraceError> {
  const { reaches: ask } = solver;
  // A solver that cannot be asked has to solve each easier problem, which is worth it only to tell rules apart.
  if (problem.constraints.length < (ask ? 1 : 2)) return error;
  const solves: Reaches = (easier) => attempt(() => solver.solve(easier, checkpoint).then(() => true));
  const reaches: Reaches = ask ? (easier) => attempt(() => ask.call(solver, easier, checkpoint)) : solves;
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
  for (const grid of ask ? finerGrids(problem) : []) {
    const finer = { ...problem, grid };
    if (!(await reaches(finer)) || !(isOnGrid(finer) || (await solves(finer)))) continue;
    const message = `The grid of ${problem.grid} hm3 is too coarse to hold ${placesOf(problem, problem.constraints)} as often as asked, though the water allows it. Set \`grid: ${grid}\`, on which ${problem.constraints.length > 1 ? "they" : "it"} can be held.`;
    return new HeadraceError("infeasible", [{ path: ["grid"], message }]);
  }
  const conflict = await firstConflict(problem, reaches);
  if (!conflict) return adding(`This concerns ${placesOf(problem, problem.constraints)}.`);
  const members = conflict.members.map((index) => problem.constraints[index]);
  const date = problem.calendar ? ` (${dateAt(problem.calendar, conflict.instant)})` : "";
  const where = `What is first out of reach is ${placesOf(problem, members)}, by instant ${conflict.instant}${date}.`;
  if (members.length < 2 || !conflict.minimal) return adding(where);
  const why = `${where} These rules exclude each other${ask ? "" : ", as far as this solver can find"}: without any one of them, the rest can be held until then.`;
  // The solver's own account is kept unless it blames a rule that has no part in this.
  const blamesOthers = problem.constraints.some(
    ({ name }) => members.every((member) => member.name !== name) && first.message.includes(`"${name}"`),
  );
  if (!blamesOthers) return adding(why);
  const message = `No policy was found that meets the constraints. ${why} Ease one of them, or lower its \`probability\`.`;
  return new HeadraceError("infeasible", [{ path: ["constraints", conflict.members[0]], message }]);
}
