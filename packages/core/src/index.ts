export {
  type ConstraintContext,
  type ConstraintPlugin,
  defineConstraint,
  type Season,
  schemas,
} from "./contracts/constraint";
export type { Crew, Job, JobMaker } from "./contracts/crew";
export { type CriterionPlugin, defineCriterion } from "./contracts/criterion";
export { type Feature, hasFeature, PLANT_FEATURES, unsupportedFeatures } from "./contracts/features";
export { defineInformation, type Information, type InformationPlugin } from "./contracts/information";
export { defineMarket, type MarketContext, type MarketPlugin } from "./contracts/market";
export {
  type Chain,
  defineMemory,
  type Memory,
  type MemoryContext,
  type MemoryPlugin,
  type Sample,
  type Samples,
} from "./contracts/memory";
export {
  defineEvaporation,
  defineFinalValue,
  defineGain,
  defineProduction,
  type EvaporationPlugin,
  type FinalValuePlugin,
  type GainPlugin,
  type PlantContext,
  type ProductionPlugin,
} from "./contracts/plant";
export { API_VERSION, type Options, type OptionsSchema, type PluginContext } from "./contracts/plugin";
export type { Policy, PolicyData } from "./contracts/policy";
export type { Problem } from "./contracts/problem";
export { defineRisk, type RiskPlugin } from "./contracts/risk";
export {
  type BoundFor,
  type Checkpoint,
  type ConstraintResult,
  defineSolver,
  type Goal,
  type Iteration,
  type Plugin,
  type PluginKind,
  type PluginOf,
  type Progress,
  type Registry,
  type RulePoint,
  type RunControl,
  type Solver,
  type SolverContext,
  type SolverHints,
  type SolverPlugin,
  type SolverResult,
} from "./contracts/solver";
export { type ErrorCode, type Fault, HeadraceError, type Path } from "./errors";
export { checkEngineSize, createEngine } from "./grid/create-engine";
export { defaultGrid } from "./grid/default-grid";
export type { Engine, EngineOptions, Sweep, Weights } from "./grid/engine";
export { isOnGrid, type Lattice, latticeOf, storageAt } from "./grid/lattice";
export { type Limits, limitsSchema } from "./grid/limits";
export { type Calendar, dateAt, dateToDay, daysIn, dayToDate, dayToParts, partsToDay } from "./model/calendar";
export type { Automaton, Constraint } from "./model/constraint";
export { type Criterion, type CriterionRule, isRatio, type Stake } from "./model/criterion";
export {
  capacityOf,
  type Dam,
  type Evaporation,
  type FinalValue,
  floorOf,
  type GainTerm,
  type Production,
} from "./model/dam";
export { metresAt, storageAtMetres } from "./model/elevation";
export type { Limit, LinearRule, Weighing } from "./model/limit";
export type { Delay, Lag, Link } from "./model/link";
export { type Block, type Blocks, blocksOf, type Market, type MarketRule, type Sale } from "./model/market";
export type { Risk, Tail } from "./model/model";
export { type Network, networkOf } from "./model/network";
export { riskWeights } from "./model/risk";
export {
  isReversible,
  isRunOfRiver,
  lagsOf,
  type Route,
  type Routes,
  routesOf,
  type Slot,
  volumesAfter,
} from "./model/routes";
export { type Shape, withShape } from "./model/shape";
export type {
  BlockRecord,
  DamRecord,
  Flows,
  LinkRecord,
  Observation,
  Orders,
  Situation,
  Step,
  StepRecord,
} from "./model/state";
export {
  knownRegime,
  type OutcomeBlock,
  outcomesAfter,
  type Regimes,
  regimeChances,
  regimeOf,
  typicalRegimes,
} from "./model/uncertainty";
export { inHm3, isFlow, WATER_UNITS, type WaterUnit } from "./model/units";
export { withReleaseFirst } from "./release-first/solver";
export { createCheckpoint } from "./run/checkpoint";
export { type Demand, demandOf } from "./run/demand";
export { createRegistry } from "./run/registry";
export {
  type ConfiguredSolver,
  checkSolvable,
  type Solution,
  type SolveOptions,
  type Summary,
  solve,
} from "./run/solve";
export { idleStep } from "./step/balance";
export { createReferee, type Referee } from "./step/referee";
export { createRiver, type River } from "./step/river";
export { rememberedIn, seenBy } from "./step/rules";
export { formatNumber, formatPercent, suggest } from "./wording";
