// With regimes, each standing has one sibling for each, side by side. A step is solved for each regime on its own, and
// its tables are then mixed, so that a table at an instant is by the regime of the step before.
import type { Problem } from "../../contracts/problem";
import { regimeCount } from "../../model/uncertainty";
import type { Edge, Watch } from "../automata/watch";

type Table = Float32Array | Float64Array;

export function withSiblings(watch: Watch, { regimes }: Pick<Problem, "regimes">): Watch {
  if (!regimes) return watch;
  const { names } = regimes;
  const within = (edge: Edge, regime: number): Edge => ({ ...edge, to: edge.to * names.length + regime });
  return {
    ...watch,
    standings: watch.standings.map((row) =>
      row.flatMap((standing) =>
        names.map((_, regime) => ({ ...standing, regime, label: `${standing.label} ${regime}` })),
      ),
    ),
    edges: watch.edges.map((row) => row.flatMap((edge) => names.map((_, regime) => within(edge, regime)))),
    edgeOf: watch.edgeOf.map((row) =>
      row.flatMap((edgeOf) => names.map((_, regime) => edgeOf.map((edge) => edge * names.length + regime))),
    ),
    follow(step, standing, observation) {
      const edge = watch.follow(step, Math.floor(standing / names.length), observation);
      return edge && within(edge, standing % names.length);
    },
  };
}

/** The standings of an instant, as lists of siblings. */
export function families(problem: Problem, standings: readonly unknown[]): number[][] {
  const count = regimeCount(problem);
  const all: number[][] = [];
  for (let standing = 0; standing < standings.length; standing++) {
    if (standing % count === 0) all.push([]);
    all[all.length - 1].push(standing);
  }
  return all;
}

function mix(tables: readonly Table[], weightOf: (to: number, from: number) => number): void {
  const sources = tables.map((table) => table.slice());
  for (const [to, table] of tables.entries()) {
    table.fill(0);
    for (const [from, source] of sources.entries()) {
      const weight = weightOf(to, from);
      for (let entry = 0; entry < source.length && weight > 0; entry++) table[entry] += weight * source[entry];
    }
  }
}

/** Turns siblings' values by the regime of a step into values by the regime of the step before. */
export function mixValues({ regimes }: Problem, step: number, tables: readonly Table[]): void {
  if (regimes) mix(tables, (previous, regime) => regimes.transitions[step][previous][regime]);
}

/** Turns siblings' chances by the regime of the step before into chances by the regime of the step. */
export function mixMasses({ regimes }: Problem, step: number, tables: readonly Table[]): void {
  if (regimes) mix(tables, (regime, previous) => regimes.transitions[step][previous][regime]);
}
