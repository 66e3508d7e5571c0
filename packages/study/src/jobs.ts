// `@headrace/study/jobs`: a study's work as other threads do it. It is for `@headrace/threads` and
// `@headrace/sweep` alone.
export { marksOf } from "./fingerprints";
export { pluginsUsed } from "./plugins-used";
export { solvePoint } from "./reliability";
export { buildStudy, studyOf } from "./study";
