import { HeadraceError, type Problem } from "@headrace/core";
import { compileLake } from "@headrace/core/tables";

/** Storages by instant; infinite where there is no limit. */
export interface Band {
  min: number[];
  max: number[];
}

/** The levels that a constraint asks for, read off its automaton. One that is more than a set of levels is refused. */
export function levelsOf(problem: Problem, index: number): Band {
  const constraint = problem.constraints[index];
  const { steps, watch } = compileLake({ ...problem, constraints: [constraint] });
  const band: Band = { min: [-Infinity], max: [Infinity] };
  steps.forEach(({ landings }, step) => {
    const open = watch.standings[step].flatMap(({ settled, regime }, standing) =>
      settled || regime > 0 ? [] : [standing],
    );
    const allowed = landings.filter((_, landing) =>
      open.every((standing) => watch.edges[step][watch.edgeOf[step][standing][landing]].missed.length === 0),
    );
    const min = allowed.reduce((least, { storage }) => Math.min(least, storage), Infinity);
    const max = allowed.reduce((most, { storage }) => Math.max(most, storage), -Infinity);
    const inside = landings.filter(({ storage }) => storage >= min && storage <= max);
    if (open.length > 1 || watch.reads[step].flows || inside.length !== allowed.length) {
      const message = `The "milestones" solver needs fixed levels, but the constraint "${constraint.name}" depends on more than each instant's storage. Use the \`exact\` solver.`;
      throw new HeadraceError("invalid", [{ path: ["constraints", index], message }]);
    }
    band.min.push(landings.some(({ storage }) => storage < min) && allowed.length > 0 ? min : -Infinity);
    band.max.push(landings.some(({ storage }) => storage > max) && allowed.length > 0 ? max : Infinity);
  });
  return band;
}
