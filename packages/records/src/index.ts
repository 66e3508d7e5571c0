export { MOST_RECORD_BYTES } from "./limits";
export { type Periods, periodsOf } from "./periods";
export { readEnsemble, readRecord } from "./read";
export type { RecordOptions } from "./reader";
export type { Series } from "./series";
