import type { Orders, Problem } from "@headrace/core";
import { once } from "./once";
import type { Programme } from "./programme";
import { surveyOf } from "./survey";

/** Releases are rounded to about this share of their dam's unit, which clears the simplex's noise. A loop must add up, so links allow less. */
const QUANTUM = { tree: 1e-9, links: 1e-13 };

const traitsOf = once((problem: Problem) =>
  problem.dams.map((_, index) => ({
    quantum: 10 ** Math.ceil(Math.log10(QUANTUM[problem.links ? "links" : "tree"] * surveyOf(problem).units[index])),
    hair: 10 ** Math.ceil(Math.log10(QUANTUM.tree * surveyOf(problem).units[index])),
    watched: problem.constraints.some((constraint) => constraint.dam === index),
  })),
);

/** What a programme's latest solution tells the river to do. */
export function ordersOf(problem: Problem, programme: Programme): Orders {
  const { dams, links, blocks } = problem;
  const { step, columns, states } = programme.stage;
  const traits = traitsOf(problem);
  const isFull = (dam: number): boolean =>
    programme.volume(states[dam]) >= dams[dam].storage.max[step] - traits[dam].hair;
  const releases = dams.map((given, dam) => {
    const [{ quantum, hair, watched }, most] = [traits[dam], given.release.max[step]];
    const release = programme.total(columns.releases[dam]);
    if (release >= most - quantum && programme.total(columns.spills[dam]) > quantum) return most;
    // A lake that is meant to be full must not end a hair under it.
    const spared = watched && isFull(dam) ? 4 * hair : 0;
    return Math.max(0, Math.min(most, quantum * Math.round(release / quantum) - spared));
  });
  if (!links && !blocks && !dams.some(({ gates }) => gates)) return releases;

  const gates = dams.map(({ gates: most, release }, dam) => {
    const [opened, over] = [programme.total(columns.gates[dam]), programme.total(columns.spills[dam])];
    // A minimum release passes the turbines by only through the gates. Otherwise a full lake needs none.
    if (releases[dam] < release.min[step]) return Math.min(most?.[step] ?? 0, opened + over);
    return isFull(dam) && !blocks ? 0 : opened;
  });
  const inBlock = (parts: readonly number[][], block: number): number[] =>
    parts.map((part) => (part.length > 0 ? programme.volume(part[block]) : 0));
  return Object.assign(releases, {
    gates,
    links: columns.links.map((part) => programme.total(part)),
    blocks:
      blocks &&
      columns.releases[0].map((_, block) => ({
        releases: inBlock(columns.releases, block),
        gates: inBlock(columns.gates, block),
        links: inBlock(columns.links, block),
      })),
  });
}
