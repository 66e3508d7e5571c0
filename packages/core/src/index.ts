export { createReferee, type Referee } from "./automata/referee";
export { type Calendar, dateAt, daysIn } from "./calendar";
export { createCheckpoint } from "./checkpoint";
export {
  type Automaton,
  type ConstraintContext,
  type ConstraintPlugin,
  defineConstraint,
  type Observation,
  type Season,
  schemas,
} from "./contracts/constraint";
export type { Crew, Job, JobMaker } from "./contracts/crew";
export { type CriterionPlugin, type CriterionRule, defineCriterion, type Stake } from "./contracts/criterion";
export { defineInformation, type Information, type InformationPlugin } from "./contracts/information";
export {
  defineEvaporation,
  defineFinalValue,
  defineGain,
  defineProduction,
  type Evaporation,
  type EvaporationPlugin,
  type FinalValue,
  type FinalValuePlugin,
  type GainPlugin,
  type GainTerm,
  type PlantContext,
  type Production,
  type ProductionPlugin,
} from "./contracts/plant";
export { API_VERSION, type Options, type OptionsSchema, type PluginContext } from "./contracts/plugin";
export type { DamRecord, Policy, PolicyData, Situation, StepRecord } from "./contracts/policy";
export { defineRisk, type RiskPlugin, type Tail } from "./contracts/risk";
export {
  type Checkpoint,
  type ConstraintResult,
  defineSolver,
  type Goal,
  type Iteration,
  type Progress,
  type RulePoint,
  type RunControl,
  type Solver,
  type SolverContext,
  type SolverHints,
  type SolverPlugin,
  type SolverResult,
} from "./contracts/solver";
export { checkEngineSize, createEngine } from "./create-engine";
export type { Engine, EngineOptions, Sweep, Weights } from "./engine";
export { type ErrorCode, type Fault, HeadraceError, type Path } from "./errors";
export { type Feature, hasFeature, PLANT_FEATURES, unsupportedFeatures } from "./features";
export { type Limits, limitsSchema } from "./limits";
export type { Constraint, Criterion, Dam, OutcomeBlock, Problem, Regimes, Risk } from "./problem";
export { knownRegime, outcomesAfter, regimeOf } from "./regimes";
export { createRegistry, type Plugin, type PluginKind, type PluginOf, type Registry } from "./registry";
export { withReleaseFirst } from "./release-first/solver";
export { type ConfiguredSolver, checkSolvable, type Solution, type SolveOptions, type Summary, solve } from "./solve";
export { defaultGrid } from "./water/default-grid";
export { isOnGrid, type Lattice, latticeOf, storageAt } from "./water/lattice";
export { createRiver, type River } from "./water/river";
export { inHm3, isFlow, WATER_UNITS, type WaterUnit } from "./water/units";
export { formatNumber, formatPercent, suggest } from "./wording";
