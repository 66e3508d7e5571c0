// Under `decide: target`, the chance of a row is its mean over the inflows that may follow. The policy and its evaluation
// both weigh rows here, so they choose alike. `family` is the first of a standing's siblings.
import { type Guide, gainOf, meansOf, type Sight } from "@headrace/core/tables";
import { chanceAt, type NeedAxis, nodesOf } from "./axis";
import type { ViabilityModel } from "./model";

/** What is fixed while the targets of one step and family are weighed. */
export interface Weighing {
  model: ViabilityModel;
  axis: NeedAxis;
  /** Of the next instant, by standing. */
  later: readonly Float32Array[];
  step: number;
  family: number;
}

/** By known regime, row and need: the chance from a storage node, for `count` needs from the node `need` up. Gains are rounded down. */
export function targetChances(
  { model, axis, later, step, family }: Weighing,
  sight: Sight,
  node: number,
  price: number,
  need: number,
  count: number,
): Float64Array[] {
  const { watch, steps, targets = [] } = model;
  const { rows } = targets[step];
  const depth = axis.count[step + 1];
  return meansOf(targets[step], sight, rows * count, (sum, { regime, moves }, offset, weight) => {
    const edgeOf = watch.edgeOf[step][family + regime];
    for (let row = 0; row < rows; row++) {
      const landing = moves.landingOf[moves.starts[row] + node + offset];
      const table = later[watch.edges[step][edgeOf[landing]].to];
      if (table.length === 0) continue;
      const { position } = steps[step].landings[landing];
      const left = need - nodesOf(axis, gainOf(moves, row, node + offset, price), "down");
      const shift = left - axis.first[step + 1];
      // Whole numbers are marked as such, since they index the tables.
      const from = Math.max(0, Math.min(count, -shift)) | 0;
      const to = Math.max(0, Math.min(count, depth - shift)) | 0;
      const origin = (row * count) | 0;
      const met = from > 0 ? weight * chanceAt(axis, step + 1, table, position, left) : 0;
      for (let entry = 0; entry < from; entry++) sum[origin + entry] += met;
      if (Number.isInteger(position)) {
        const start = (position * depth + shift) | 0;
        for (let entry = from; entry < to; entry++) sum[origin + entry] += weight * table[start + entry];
      } else {
        for (let entry = from; entry < to; entry++)
          sum[origin + entry] += weight * chanceAt(axis, step + 1, table, position, left + entry);
      }
    }
  });
}

/** Every row, best first by the guide, which settles ties. */
export function preferredTargets(
  guide: Guide,
  step: number,
  sight: Sight,
  regime: number,
  node: number,
  price: number,
): number[] {
  const scores = sight.frames[0].moves.releases.map((_, row) =>
    guide.scoreTarget(step, sight, regime, node, row, price),
  );
  return [...scores.keys()].sort((a, b) => scores[b] - scores[a]);
}

