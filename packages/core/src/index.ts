export { createReferee, type Referee } from "./automata/referee";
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
export { type CriterionPlugin, type CriterionRule, defineCriterion, type Stake } from "./contracts/criterion";
export { defineInformation, type Information, type InformationPlugin } from "./contracts/information";
export {
  defineFinalValue,
  defineProduction,
  type FinalValue,
  type FinalValuePlugin,
  type PlantContext,
  type Production,
  type ProductionPlugin,
} from "./contracts/plant";
export { API_VERSION, type Options, type OptionsSchema, type PluginContext } from "./contracts/plugin";
export type { DamRecord, Policy, PolicyData, Situation, StepRecord } from "./contracts/policy";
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
  type SolverPlugin,
  type SolverResult,
} from "./contracts/solver";
export { checkEngineSize, createEngine } from "./create-engine";
export type { Engine, EngineOptions, Sweep, Weights } from "./engine";
export { type ErrorCode, type Fault, HeadraceError, type Path } from "./errors";
export { type Feature, hasFeature, unsupportedFeatures } from "./features";
export { type Limits, limitsSchema } from "./limits";
export type { Constraint, Criterion, Dam, OutcomeBlock, Problem } from "./problem";
export { createRegistry, type Plugin, type PluginKind, type PluginOf, type Registry } from "./registry";
export { type ConfiguredSolver, checkSolvable, type Solution, type SolveOptions, type Summary, solve } from "./solve";
export { defaultGrid } from "./water/default-grid";
export { isOnGrid, type Lattice, latticeOf, storageAt } from "./water/lattice";
export { createRiver, type River } from "./water/river";
export { formatNumber, formatPercent, suggest } from "./wording";
