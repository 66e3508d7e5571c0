// `@headrace/simulator/jobs`: the simulator's work as other threads do it. It is for `@headrace/threads` alone.
export { batchPlayer } from "./measure";
export { pastRecord } from "./past";
export { runPlayer } from "./simulate";
export { followWater } from "./under-way";
