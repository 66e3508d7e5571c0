// `@headrace/study/jobs`: a study's work as other threads do it. It is for `@headrace/threads` alone.
export { solvePoint } from "./reliability";
export { buildStudy, studyOf } from "./study";
