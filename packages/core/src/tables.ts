// `@headrace/core/tables`: a problem compiled into tables, for solvers that run a recursion of their own.

export type { Landing } from "./automata/edge-finder";
export { cleanStandings, labelsOf, matchStandings } from "./automata/stored";
export { type Edge, rewardOf, type Standing, type Watch } from "./automata/watch";
export { gainReach } from "./lake/gain-axis";
export { createGuide, type Guide, type GuideTables, type Miss, solveGuide } from "./lake/guide";
export { compileLake, finalValuesOf, gainRange, type LakeModel, missOf } from "./lake/model";
export type { Frame, LakeStep, Moves } from "./lake/moves";
export { createLakePolicy, type LakeMemory, type LakeRule } from "./lake/policy";
export { checkSize, isWithin, type Size } from "./limits";
export { type Cascade, type CascadeFrame, type CascadeOptions, createCascade } from "./valley/cascade";
export type { DamStep, DamTables } from "./valley/dam";
export { matchTable } from "./valley/engine";
export { compileValley, outlineValley, roundedInflows, type ValleyModel } from "./valley/model";
export { createValleyPolicy, type Factor, type ValleyMemory, type ValleyRule } from "./valley/policy";
export { type Offer, purchaseCosts } from "./valley/stage";
export { commonDivisor } from "./water/default-grid";
export { deposit, interpolate, positionOf } from "./water/lattice";
