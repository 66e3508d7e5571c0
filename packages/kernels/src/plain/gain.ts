import type { GainMoves, Kernels } from "../kernels";

/** The value of a row from a gain node; -Infinity if the row cannot be taken. */
function rowValue(table: Float64Array, moves: GainMoves, outcome: number, row: number, node: number): number {
  if (moves.origins[row] < 0) return -Infinity;
  const move = outcome * moves.rows + row;
  const at = moves.origins[row] + moves.shifts[move] + node;
  return table[at] + moves.fractions[move] * (table[at + 1] - table[at]) + moves.bonuses[move];
}

export const chooseByGain: Kernels["chooseByGain"] = (expected, table, moves, weights, count) => {
  expected.fill(0, 0, count);
  for (let outcome = 0; outcome < weights.length; outcome++) {
    for (let node = 0; node < count; node++) {
      let best = -Infinity;
      for (let row = 0; row < moves.rows; row++) best = Math.max(best, rowValue(table, moves, outcome, row, node));
      expected[node] += weights[outcome] * best;
    }
  }
};

export const spreadByGain: Kernels["spreadByGain"] = (out, from, table, moves, weights, count, share) => {
  let total = 0;
  for (let pair = 0; pair < count; pair += 2) {
    if (from.mass[pair] === 0 && from.mass[pair + 1] === 0) continue;
    for (let outcome = 0; outcome < weights.length; outcome++) {
      for (let node = pair; node < pair + 2; node++) {
        let best = -Infinity;
        let choice = 0;
        for (let row = 0; row < moves.rows; row++) {
          const value = rowValue(table, moves, outcome, row, node);
          if (value > best) {
            best = value;
            choice = row;
          }
        }
        const move = outcome * moves.rows + choice;
        const to = moves.origins[choice] + moves.shifts[move] + (moves.fractions[move] >= 0.5 ? 1 : 0) + node;
        const moved = weights[outcome] * from.mass[node];
        const gain = moved * moves.gains[move];
        out.mass[to] += moved;
        out.earned[to] += weights[outcome] * from.earned[node] + share * gain;
        total += gain;
      }
    }
  }
  return total;
};
