// A programme as HiGHS takes it: a column for each piece, and an equation for each row.
import type { Highs } from "highs";
import type { Basis } from "./basis";
import { FAR } from "./form";
import { highs } from "./load";

type Model = ReturnType<Highs["createModel"]>;

/** HiGHS's statuses of an optimum, and of a basic column or row. */
const OPTIMAL = 7;
const BASIC = 1;
/** HiGHS drops a smaller entry of the matrix. */
const LEAST_ENTRY = 1e-12;

const USUAL = {
  output_flag: false,
  presolve: "off",
  solver: "simplex",
  simplex_strategy: 1,
  small_matrix_value: LEAST_ENTRY,
};
/** Tried in turn: the dual simplex, the primal one, and an interior point. */
const TRIES: Record<string, string | number>[] = [{}, { simplex_strategy: 4 }, { presolve: "on", solver: "ipm" }];

/** One for the thread. Each programme replaces the last. */
let model: Model | undefined;

/** Each quantity is its first finite node plus its pieces, which are the columns from its start to that of the next. */
function pass(basis: Basis, to: Model): { anchors: number[]; starts: number[]; equations: number[] } {
  const { rows, nodes, shifts, objective } = basis;
  const [anchors, starts, equations, colCost, colLower, colUpper]: number[][] = [[], [0], [], [], [], []];
  for (const quantity of rows.keys()) {
    const first = basis.firstOf(quantity);
    anchors.push(nodes[first] > -FAR ? nodes[first] : nodes[first + 1]);
    for (let node = first; node < basis.lastOf(quantity); node++) {
      colCost.push(objective.slopes[node]);
      colLower.push(nodes[node] > -FAR ? 0 : -Infinity);
      colUpper.push(nodes[node] <= -FAR ? 0 : nodes[node + 1] < FAR ? nodes[node + 1] - nodes[node] : Infinity);
    }
    starts.push(colCost.length);
  }
  const [sides, rowStarts, indices, values]: number[][] = [[], [0], [], []];
  for (const [quantity, row] of rows.entries()) {
    if (!row) continue;
    let side = -shifts[quantity];
    const enter = (term: number, weight: number): void => {
      side -= weight * anchors[term];
      for (let column = starts[term]; column < starts[term + 1] && Math.abs(weight) > LEAST_ENTRY; column++)
        values[indices.push(column) - 1] = weight;
    };
    enter(quantity, -1);
    for (const [term, weight] of row.weights.entries()) enter(row.quantities[term], weight);
    equations[quantity] = sides.push(side) - 1;
    rowStarts.push(indices.length);
  }
  const size = { numRows: sides.length, numCols: colCost.length };
  to.passModel({
    ...size,
    sense: highs().constants.objectiveSense.maximize,
    colCost,
    colLower,
    colUpper,
    rowLower: sides,
    rowUpper: sides,
    matrix: { format: "csr", ...size, starts: rowStarts, indices, values },
  });
  return { anchors, starts, equations };
}

function succeeds(on: Model, options: (typeof TRIES)[number]): boolean {
  try {
    on.clearSolver();
    on.options.set({ ...USUAL, ...options });
    return on.run().modelStatus === OPTIMAL;
  } catch {
    return false;
  }
}

/** Solves from nothing, and leaves the optimal basis with its values and duals. False if HiGHS finds no optimum. */
export function solveAfresh(basis: Basis): boolean {
  model ??= highs().createModel();
  const own = model;
  own.options.set(USUAL);
  const { anchors, starts, equations } = pass(basis, own);
  if (!TRIES.some((options) => succeeds(own, options))) return false;
  const [{ colValue, rowDual }, { colStatus, rowStatus }] = [own.getSolution(), own.getBasis()];
  const values = anchors.map((anchor, quantity) =>
    colValue.subarray(starts[quantity], starts[quantity + 1]).reduce((sum, value) => sum + value, anchor),
  );
  const basic = anchors.map(
    (_, quantity) =>
      rowStatus[equations[quantity]] === BASIC ||
      colStatus.subarray(starts[quantity], starts[quantity + 1]).includes(BASIC),
  );
  basis.adopt(basic, values);
  basis.values.set(values);
  basis.duals.set(anchors.map((_, quantity) => -(rowDual[equations[quantity]] ?? 0)));
  return true;
}
