import type { Observation } from "../model/state";

export type Field = "before" | "release" | "spill";

/** A step whose fields are worked out only when they are read. It is slow to make, so keep it out of inner loops. */
export function observing(instant: number, storage: () => number, read: (field: Field) => number): Observation {
  return {
    instant,
    get storage() {
      return storage();
    },
    get before() {
      return read("before");
    },
    get release() {
      return read("release");
    },
    get spill() {
      return read("spill");
    },
  };
}
