// `@headrace/core/tables`: a problem compiled into tables, for solvers that run a recursion of their own.

export type { Landing } from "./grid/automata/edge-finder";
export { cleanStandings, labelsOf, matchStandings } from "./grid/automata/stored";
export { type Edge, rewardOf, type Standing, type Watch } from "./grid/automata/watch";
export { commonDivisor } from "./grid/default-grid";
export { gainReach } from "./grid/lake/gain-axis";
export { createGuide, type Guide, type GuideTables, type Miss, solveGuide } from "./grid/lake/guide";
export { compileLake, finalValuesOf, type LakeModel, missOf } from "./grid/lake/model";
export { type Frame, gainOf, gainRange, type LakeStep, type Moves, stepGainRange } from "./grid/lake/moves";
export { createLakePolicy, type LakeMemory, type LakeRule } from "./grid/lake/policy";
export { families, mixMasses, mixValues } from "./grid/lake/siblings";
export { deposit, interpolate, positionOf } from "./grid/lattice";
export { checkSize, isWithin, type Size } from "./grid/limits";
export { splitProblem } from "./grid/release-first/problem";
export { createCascade } from "./grid/valley/cascade";
export { usualEffort } from "./grid/valley/effort";
export { matchTable } from "./grid/valley/engine";
export type { CascadeFrame } from "./grid/valley/frames";
export { compileValley, outlineValley, roundedInflows, type ValleyModel } from "./grid/valley/model";
export type { DamStep } from "./grid/valley/options";
export { createValleyPolicy, type ValleyRule } from "./grid/valley/policy";
export { type Offer, purchaseCosts } from "./grid/valley/stage";
export { overRegimes, regimeChances, regimeCount } from "./model/uncertainty";
export { alone, dataOf, restoredFrom } from "./run/crew";
export { beforeEvaporation } from "./step/balance";
