// What the command line shares with the report. It loads no drawing code, so importing it costs nothing.
export { boundHead, boundLegend, describeBound } from "./bound";
export { describeCounting, describeRest } from "./counting";
export { type Cell, csv, csvLine } from "./csv";
export { requirement, requirementNotes } from "./demand";
export { shownRegimes } from "./regimes";
export { backtestRows, backtestTables } from "./tables/backtest";
export { comparisonTable } from "./tables/comparison";
export { answerFit, averagesTable, runsTable, stepsTable } from "./tables/fit";
export { MAP_BOUND_FOR, mapRows, reliabilityRows, reliabilityTable } from "./tables/frontier";
export { limitsTable } from "./tables/limits";
export { constraintsTable, figuresTable } from "./tables/solution";
export type { Table } from "./tables/table";
export { amount, distinct, gridStep, listed, megawattHours, metres, percent, plural, volume } from "./wording";
