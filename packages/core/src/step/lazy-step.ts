import type { Step } from "../model/state";

/** One bit for each field of a step but `instant`, so that a set of fields is a number. */
export const FIELD = {
  release: 1,
  storage: 2,
  spill: 4,
  before: 8,
  inflow: 16,
  arrivals: 32,
  evaporation: 64,
  shortage: 128,
  energy: 256,
} as const;

export type Field = keyof typeof FIELD;

/** A step whose fields are worked out when they are read. It is slow to make, so make one and keep it. */
export function lazyStep(instant: () => number, read: (field: Field) => number): Step {
  return {
    get instant() {
      return instant();
    },
    get before() {
      return read("before");
    },
    get inflow() {
      return read("inflow");
    },
    get arrivals() {
      return read("arrivals");
    },
    get evaporation() {
      return read("evaporation");
    },
    get release() {
      return read("release");
    },
    get spill() {
      return read("spill");
    },
    get shortage() {
      return read("shortage");
    },
    get storage() {
      return read("storage");
    },
    get energy() {
      return read("energy");
    },
  };
}
