export type { ConstraintDefinition, DamDefinition, StudyDefinition, Use } from "./definition";
export { decodePolicy, encodePolicy } from "./policy-file";
export { type ReliabilityOptions, type ReliabilityPoint, reliabilityCurve } from "./reliability";
export { studySchema } from "./schema/compose";
export {
  checkStudy,
  createStudy,
  type HistoricalYear,
  parseStudy,
  type SolvedStudy,
  type Study,
  solveStudy,
} from "./study";
