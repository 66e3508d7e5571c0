// What the command line shares with the report. It loads no drawing code, so importing it costs nothing.
export { describeCounting } from "./counting";
export { type Cell, csv, csvLine } from "./csv";
export { amount, distinct, percent, plural, volume } from "./wording";
