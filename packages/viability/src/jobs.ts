// `@headrace/viability/jobs`: the map's work as other threads do it. It is for `@headrace/threads` alone.
export { mapLevel } from "./map";
