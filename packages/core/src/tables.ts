// `@headrace/core/tables`: a problem compiled into tables, for solvers that run a recursion of their own.

export type { Landing } from "./grid/automata/edge-finder";
export { rememberingRules } from "./grid/automata/remembering";
export { cleanStandings, labelsOf, matchStandings } from "./grid/automata/stored";
export { type Edge, rewardOf, type Standing, type Watch } from "./grid/automata/watch";
export { commonDivisor } from "./grid/default-grid";
export { fittingGrid } from "./grid/fitting-grid";
export { gainReach } from "./grid/lake/gain-axis";
export { createGuide, type Guide, type GuideTables, type Miss, solveGuide } from "./grid/lake/guide";
export { compileLake, finalValuesOf, type LakeModel, missOf } from "./grid/lake/model";
export {
  type Frame,
  firstFrames,
  gainOf,
  gainRange,
  type LakeStep,
  type Moves,
  serves,
  stepGainRange,
} from "./grid/lake/moves";
export { createLakePolicy } from "./grid/lake/policy";
export type { LakeMemory, LakeRule } from "./grid/lake/rule";
export { lakeSize } from "./grid/lake/size";
export { followTarget, type Sight, sightAt } from "./grid/lake/targets";
export { beforeEvaporation, deposit, interpolate, positionOf } from "./grid/lattice";
export { checkSize, isWithin, type Size } from "./grid/limits";
export { coarseGridWarnings } from "./grid/resolution";
export { usualSweeps } from "./grid/sharing";
export { families, mixMasses, mixValues } from "./grid/siblings";
export { createCascade } from "./grid/valley/cascade";
export { usualEffort } from "./grid/valley/effort";
export { matchTable } from "./grid/valley/engine";
export type { CascadeFrame } from "./grid/valley/frames";
export { compileValley, outlineValley, roundedInflows, type ValleyModel } from "./grid/valley/model";
export type { DamStep } from "./grid/valley/options";
export { payoffsOf } from "./grid/valley/payoffs";
export { createValleyPolicy, type ValleyRule } from "./grid/valley/policy";
export { checkValleyRules } from "./grid/valley/scope";
export { placeInflow } from "./grid/valley/slots";
export { type Offer, purchaseCosts } from "./grid/valley/stage";
export { bandOf, overRegimes, priceRegimeCount, regimeChances, regimeCount } from "./model/uncertainty";
export { splitProblem } from "./release-first/problem";
export { alone, dataOf, restoredFrom } from "./run/crew";
export { type Bounds, idleStep, mostRelease, settingOf, storageAfter } from "./step/balance";
export { costOfArrivals, gainAt } from "./step/gain";
export { startingState } from "./step/opening";
export { rehearse } from "./step/rehearsal";
export { automatonOf, underTerms } from "./step/rules";
export { underWayAfter } from "./step/travel";
