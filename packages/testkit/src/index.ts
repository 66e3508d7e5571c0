export { bruteForce, everyYear } from "./brute-force";
export { countedGain, type Outcome } from "./history";
export { type SmallStudyOptions, smallStudies } from "./small-studies";
