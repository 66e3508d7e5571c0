export { BLOCK, type GainMass, type GainMoves, type Kernels, type PriceOutcomes, type ReleaseRows } from "./kernels";
export { type Allocator, createWorkspace, type Layout, type Workspace, workspaceBytes } from "./workspace";
