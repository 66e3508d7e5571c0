export { type StudyCase, studyFiles, type Variation } from "./cases";
export { type Outcome, runJob, type SweepJob } from "./job";
export type { SweepRow } from "./row";
export { type SweepOptions, type SweepQueue, sweep } from "./sweep";
