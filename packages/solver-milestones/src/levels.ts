import { type Constraint, HeadraceError, latticeOf, type Problem } from "@headrace/core";
import { compileLake } from "@headrace/core/tables";

/** Storages by instant; infinite where there is no limit. */
export interface Band {
  min: number[];
  max: number[];
}

/**
 * A constraint that is lost from the start, or that asks for a level that the lake cannot hold, has no states left to
 * read levels from. So instant 0 is left out, and the lake is given room for every level.
 */
function withinReach(problem: Problem, constraint: Constraint): Problem {
  const {
    dams: [dam],
    grid,
    outcomes,
  } = problem;
  const { floor } = latticeOf(dam, grid);
  const levels = constraint.automaton.levels ?? [];
  const [lowest, capacity] = [Math.min(floor, ...levels), Math.max(...dam.storage.max)];
  const under = floor - grid * Math.ceil((floor - lowest) / grid);
  // A level far above the lake is a slip of the pen, and is not worth tables.
  const over = Math.min(2 * capacity + grid, Math.max(capacity, ...levels.map((level) => level + grid)));
  const storage = { ...dam.storage, min: outcomes.map(() => under), max: outcomes.map(() => over) };
  const instants = constraint.instants.filter((instant) => instant > 0);
  return {
    ...problem,
    dams: [
      {
        ...dam,
        storage,
        production: () => 0,
        gainTerm: undefined,
        evaporation: undefined,
        floors: undefined,
        gates: undefined,
        release: { min: outcomes.map(() => 0), max: outcomes.map(() => grid) },
      },
    ],
    outcomes: outcomes.map(() => [
      {
        inflows: [
          { volumes: [0], weight: 0.5 },
          { volumes: [grid], weight: 0.5 },
        ],
        prices: [{ price: 0, weight: 1 }],
      },
    ]),
    regimes: undefined,
    blocks: undefined,
    constraints: instants.length > 0 ? [{ ...constraint, instants }] : [],
  };
}

/** The levels that a constraint asks for, read off its automaton. One that is more than a set of levels is refused. */
export function levelsOf(problem: Problem, index: number): Band {
  const constraint = problem.constraints[index];
  const { steps, watch } = compileLake(withinReach(problem, constraint));
  const band: Band = { min: [-Infinity], max: [Infinity] };
  steps.forEach(({ landings }, step) => {
    const open = watch.standings[step].flatMap(({ settled }, standing) => (settled ? [] : [standing]));
    const allowed = landings.filter((_, landing) =>
      open.every((standing) => watch.edges[step][watch.edgeOf[step][standing][landing]].missed.length === 0),
    );
    const min = allowed.reduce((least, { storage }) => Math.min(least, storage), Infinity);
    const max = allowed.reduce((most, { storage }) => Math.max(most, storage), -Infinity);
    const inside = landings.filter(({ storage }) => storage >= min && storage <= max);
    if (open.length > 1 || watch.reads[step].flows || watch.reads[step].spill || inside.length !== allowed.length) {
      const message = `The "milestones" solver needs fixed levels, but the constraint "${constraint.name}" depends on more than each instant's storage. Use the \`exact\` solver.`;
      throw new HeadraceError("invalid", [{ path: ["constraints", index], message }]);
    }
    band.min.push(landings.some(({ storage }) => storage < min) && allowed.length > 0 ? min : -Infinity);
    band.max.push(landings.some(({ storage }) => storage > max) && allowed.length > 0 ? max : Infinity);
  });
  return band;
}
