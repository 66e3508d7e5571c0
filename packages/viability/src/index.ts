export { type KernelOptions, type KernelPoint, viabilityKernel } from "./kernel";
export { type MapOptions, type MapPoint, viabilityMap } from "./map";
export { viability, viability as default } from "./solver";
