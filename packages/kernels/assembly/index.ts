// Each function has a twin in ../src/plain that does the same arithmetic in the same order, and is documented
// in ../src/kernels.ts. Arrays arrive as byte addresses. Nothing here allocates or holds static data.

export { chooseByGain, spreadByGain } from "./gain";
export { addScaled, chooseReleases, spreadMass } from "./lake";
export { addTaps, carryStage, clear, maximiseStage, transpose } from "./valley";
export { addScaled32, chooseByNeed, spreadByNeed } from "./viability";
