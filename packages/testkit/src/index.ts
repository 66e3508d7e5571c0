export { bruteForce, everyYear } from "./brute-force";
export { type CheckOptions, checkPlugin } from "./conformance/check-plugin";
export { countedGain, type Outcome } from "./history";
export { type SmallStudyOptions, smallStudies } from "./small-studies";
export { type ConstraintCases, type TestStep, type TestYear, testConstraint } from "./test-constraint";
