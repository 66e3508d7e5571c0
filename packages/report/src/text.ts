// What the command line shares with the report. It loads no drawing code, so importing it costs nothing.
export { boundLegend, describeBound } from "./bound";
export { describeCounting } from "./counting";
export { type Cell, csv, csvLine } from "./csv";
export { backtestRows, backtestTables } from "./tables/backtest";
export { comparisonTable } from "./tables/comparison";
export { MAP_BOUND_FOR, mapRows, reliabilityRows, reliabilityTable } from "./tables/frontier";
export { constraintsTable, figuresTable } from "./tables/solution";
export type { Table } from "./tables/table";
export { amount, distinct, percent, plural, volume } from "./wording";
