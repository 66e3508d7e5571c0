export type { ReportData } from "./data";
export type { Chart } from "./draw/chart";
export { gatherComparison } from "./gather/comparison";
export { emptyReport, gather } from "./gather/policy";
export { headline } from "./headline";
export { chartsOf } from "./sections";
