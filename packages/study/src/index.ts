export type { ConstraintDefinition, DamDefinition, StudyDefinition, Use } from "./definition";
export { decodePolicy, encodePolicy } from "./policy-file";
export type { HistoricalYear } from "./records/history";
export { readStudy } from "./records/read";
export { withoutYear } from "./records/without-year";
export { type ReliabilityOptions, type ReliabilityPoint, reliabilityCurve } from "./reliability";
export { studySchema } from "./schema/compose";
export { checkStudy, type SolvedStudy, settleStudy, solveStudy } from "./solve";
export { createStudy, parseStudy, type Study } from "./study";
