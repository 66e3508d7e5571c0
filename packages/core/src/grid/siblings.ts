// With regimes, each standing has one sibling for each, side by side. A step is solved for each regime on its own, and
// its tables are then mixed, so that a table at an instant is by the regime of the step before.
import type { Problem } from "../contracts/problem";
import { regimeCount } from "../model/uncertainty";
import type { Edge, Watch } from "./automata/watch";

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
    edgeTo(step, standing, codes) {
      const edge = watch.edgeTo(step, Math.floor(standing / names.length), codes);
      return edge && within(edge, standing % names.length);
    },
    toll: (step, standing, observation) => watch.toll(step, Math.floor(standing / names.length), observation),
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

/** Entries mixed at a time, which keeps the sources in the cache and the scratch small. */
const RUN = 512;
let scratch = new Float64Array(0);

function mix(tables: readonly Table[], weightOf: (to: number, from: number) => number): void {
  const count = tables.length;
  if (scratch.length < (count + 1) * RUN) scratch = new Float64Array((count + 1) * RUN);
  const [copies, sums] = [scratch, count * RUN];
  for (let start = 0; start < tables[0].length; start += RUN) {
    const length = Math.min(RUN, tables[0].length - start);
    const filled = tables.map((table, from) => {
      copies.set(table.subarray(start, start + length), from * RUN);
      for (let entry = 0; entry < length; entry++) if (copies[from * RUN + entry] !== 0) return true;
      return false;
    });
    for (let to = 0; to < count; to++) {
      copies.fill(0, sums, sums + length);
      for (let from = 0; from < count; from++) {
        const weight = filled[from] ? weightOf(to, from) : 0;
        if (weight === 0) continue;
        for (let entry = 0, at = from * RUN; entry < length; entry++)
          copies[sums + entry] += weight * copies[at + entry];
      }
      tables[to].set(copies.subarray(sums, sums + length), start);
    }
  }
}

/** Turns siblings' values by the regime of a step into values by the regime of the step before. */
export function mixValues({ regimes }: Pick<Problem, "regimes">, step: number, tables: readonly Table[]): void {
  if (regimes) mix(tables, (previous, regime) => regimes.transitions[step][previous][regime]);
}

/** Turns siblings' chances by the regime of the step before into chances by the regime of the step. */
export function mixMasses({ regimes }: Pick<Problem, "regimes">, step: number, tables: readonly Table[]): void {
  if (regimes) mix(tables, (regime, previous) => regimes.transitions[step][previous][regime]);
}
