// `@headrace/core/tables`: a problem compiled into tables, for solvers that run a recursion of their own.
export { cleanStandings, labelsOf, matchStandings } from "./automata/stored";
export type { Edge, Standing, Watch } from "./automata/watch";
export { gainReach } from "./lake/gain-axis";
export { createGuide, type Guide, type GuideTables, type Miss, solveGuide } from "./lake/guide";
export { compileLake, finalValuesOf, gainRange, type LakeModel, missOf } from "./lake/model";
export type { Frame, LakeStep, Landing, Moves } from "./lake/moves";
export { createLakePolicy, type LakeMemory, type LakeRule } from "./lake/policy";
export { checkSize, isWithin, type Size } from "./limits";
export { commonDivisor } from "./water/default-grid";
export { deposit, interpolate, positionOf } from "./water/lattice";
