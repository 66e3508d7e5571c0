export {
  BLOCK,
  type GainMass,
  type GainMoves,
  type Kernels,
  type NeedMoves,
  type PriceOutcomes,
  type ReleaseRows,
  WIDE_BLOCK,
} from "./kernels";
export { type Assignment, assist, type Helpers } from "./queue";
export { LANES, type StageJobs, type Taps } from "./valley-kernels";
export { type Allocator, createWorkspace, piecesFor, type Workspace, workspaceBytes } from "./workspace";
