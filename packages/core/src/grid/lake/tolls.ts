// Builds the rules that are hard or have a cost into a step's moves: a fine lowers a move's gain, and a move that misses a
// hard rule by more than it must is left out. Standings whose tolls differ have a variant of the moves each.
import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import type { Constraint } from "../../model/constraint";
import type { Watch } from "../automata/watch";
import type { LakeStep, Moves } from "./moves";

/** Misses of hard rules that differ by less than this are equal. */
export const MISS_NOISE = 1e-9;

/** A cell, a cost and an energy, in the model and in the kernels' memory. */
const MOVE_BYTES = 36;

/** Whether a rule's miss in a step is known to depend on that step alone. */
export const isMemoryless = ({ linear, instants }: Constraint): boolean =>
  linear?.tolerated === 0 && instants.every((instant) => linear.remember?.(instant - 1) === undefined);

/** Refuses the rules that cannot be built into moves that are chosen before the inflow. */
export function checkTolls({ constraints, target, whole, releaseFirst }: Problem): void {
  if (!target && !whole && !releaseFirst) return;
  const timing = `\`decide: ${target ? "target" : "before-inflow"}\``;
  for (const [index, constraint] of constraints.entries()) {
    const { name, hard, cost, linear } = constraint;
    if (!hard && !(cost && target && !isMemoryless(constraint))) continue;
    const what = hard ? "is hard" : "has a cost and may depend on earlier steps";
    const message = `The rule "${name}" ${what}, which tables on a grid cannot take under ${timing}. Give it a \`probability\`, or remove \`decide\`${linear ? ", or set `solver.use: sddp`" : ""}.`;
    // So that a study which names no solver goes on to the next.
    throw new HeadraceError("too-large", [{ path: ["constraints", index], message }]);
  }
}

/** For each variant, a standing that has it; and each standing's variant. */
function variantsOf({ edges, edgeOf }: Watch, step: number): { samples: number[]; variantOf: number[] } {
  const samples: number[] = [];
  const variantOf = edgeOf[step].map((own, standing) => {
    const variant = samples.findIndex((sample) =>
      edgeOf[step][sample].every((edge, landing) => {
        const [a, b] = [edges[step][edge], edges[step][own[landing]]];
        return a.cost === b.cost && a.hardMiss === b.hardMiss;
      }),
    );
    return variant < 0 ? samples.push(standing) - 1 : variant;
  });
  return { samples, variantOf };
}

/** The same moves with an entry for every row and position. */
function spreadOut(moves: Moves): Moves {
  if (moves.varies) return moves;
  const { width, starts } = moves;
  const byCell = (byRow: Float64Array): Float64Array =>
    new Float64Array(starts.length * width).map((_, entry) => byRow[Math.floor(entry / width)]);
  return { ...moves, varies: true, energy: byCell(moves.energy), cost: byCell(moves.cost) };
}

function tolled(moves: Moves, { edges, edgeOf }: Watch, step: number, standing: number, discount: number): Moves {
  const { width, count, starts } = moves;
  const [own, cost] = [edgeOf[step][standing], moves.cost.slice()];
  const landingOf = new Int32Array(starts.length * width).fill(-1);
  for (let position = 0; position < count; position++) {
    let least = Infinity;
    for (let row = 0; row < starts.length; row++) {
      const landing = moves.landingOf[starts[row] + position];
      if (landing >= 0) least = Math.min(least, edges[step][own[landing]].hardMiss);
    }
    for (let row = 0; row < starts.length; row++) {
      const landing = moves.landingOf[starts[row] + position];
      if (landing < 0) continue;
      const edge = edges[step][own[landing]];
      if (edge.hardMiss > least + MISS_NOISE) continue;
      landingOf[row * width + position] = landing;
      if (edge.cost > 0) cost[row * width + position] += discount * edge.cost;
    }
  }
  return { ...moves, cost, landingOf, starts: starts.map((_, row) => row * width) };
}

/** `reserve` is told the bytes that it is about to take. */
export function withTolls(
  compiled: LakeStep,
  watch: Watch,
  step: number,
  discount: number,
  reserve: (bytes: number) => void,
): LakeStep {
  const edges = watch.edges[step];
  if (!watch.tolled[step] || edges.every(({ cost, hardMiss }) => cost === 0 && hardMiss === 0)) return compiled;
  const { samples, variantOf } = variantsOf(watch, step);
  const cells = compiled.moves.reduce((sum, { starts, width }) => sum + starts.length * width, 0);
  reserve(MOVE_BYTES * samples.length * cells);
  const bases = edges.some(({ cost }) => cost > 0) ? compiled.moves.map(spreadOut) : compiled.moves;
  const variants = samples.map((standing, variant) =>
    bases.map((moves): Moves => ({ ...tolled(moves, watch, step, standing, discount), variant })),
  );
  return {
    ...compiled,
    variantOf,
    moves: variants.flat(),
    frames: variants.flatMap((all) =>
      compiled.frames.map((frame) => ({ ...frame, moves: all[compiled.moves.indexOf(frame.moves)] })),
    ),
  };
}
