// The rules that a valley's tables cannot hold.
import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import { constraintReads } from "../../step/reads";

export function unsummedField({ constraints }: Problem, index: number, field: string, choosing = false): HeadraceError {
  const message = `The rule "${constraints[index].name}" reads the \`${field}\` of several dams, and a valley's tables can add up only their storage. Set \`solver.use\` to sddp, or give each dam a rule of its own.`;
  return new HeadraceError(choosing ? "too-large" : "invalid", [{ path: ["constraints", index, "dams"], message }]);
}

/** While a solver is being chosen, the refusal lets the choice go on to another. */
export function checkValleyRules(problem: Problem, choosing = false): void {
  if (problem.dams.length === 1) return;
  const timing = problem.target ? "target" : problem.whole && "before-inflow";
  for (const [index, constraint] of problem.constraints.entries()) {
    const { name, dams, hard } = constraint;
    if ((hard && timing) || (dams && problem.target)) {
      const [key, kind, cure] = hard
        ? ["hard", "is hard", "give the rule a `cost` or a `probability`"]
        : ["dams", "is over several dams", "give each dam a rule of its own"];
      const message = `The rule "${name}" ${kind}, which a valley's tables cannot hold under \`decide: ${timing}\`. Remove \`decide\`, or ${cure}.`;
      throw new HeadraceError(choosing ? "too-large" : "invalid", [{ path: ["constraints", index, key], message }]);
    }
    const fields = dams ? constraintReads(problem, constraint).flatMap((read) => [...read]) : [];
    const other = fields.find((field) => field !== "storage");
    if (other) throw unsummedField(problem, index, other, choosing);
  }
}
