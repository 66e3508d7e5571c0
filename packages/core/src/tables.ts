// `@headrace/core/tables`: a problem compiled into tables, for solvers that run a recursion of their own.

export type { Landing } from "./automata/edge-finder";
export { cleanStandings, labelsOf, matchStandings } from "./automata/stored";
export { type Edge, rewardOf, type Standing, type Watch } from "./automata/watch";
export { alone, dataOf, restoredFrom } from "./crew";
export { gainReach } from "./lake/gain-axis";
export { createGuide, type Guide, type GuideTables, type Miss, solveGuide } from "./lake/guide";
export { compileLake, finalValuesOf, type LakeModel, missOf } from "./lake/model";
export { type Frame, gainOf, gainRange, type LakeStep, type Moves, stepGainRange } from "./lake/moves";
export { createLakePolicy, type LakeMemory, type LakeRule } from "./lake/policy";
export { families, mixMasses, mixValues } from "./lake/siblings";
export { checkSize, isWithin, type Size } from "./limits";
export { overRegimes, regimeChances, regimeCount } from "./regimes";
export { splitProblem } from "./release-first/problem";
export { createCascade } from "./valley/cascade";
export { usualEffort } from "./valley/effort";
export { matchTable } from "./valley/engine";
export type { CascadeFrame } from "./valley/frames";
export { compileValley, outlineValley, roundedInflows, type ValleyModel } from "./valley/model";
export type { DamStep } from "./valley/options";
export { createValleyPolicy, type ValleyRule } from "./valley/policy";
export { type Offer, purchaseCosts } from "./valley/stage";
export { commonDivisor } from "./water/default-grid";
export { beforeEvaporation } from "./water/flow";
export { deposit, interpolate, positionOf } from "./water/lattice";
