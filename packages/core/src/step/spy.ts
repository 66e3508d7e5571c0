import type { Step } from "../model/state";
import { FIELD } from "./lazy-step";

/** Shows `source` to a plugin as `step`, and notes the fields that it reads. A pure plugin depends on no others. */
export interface Spy {
  source: Step;
  fields: number;
  readonly step: Step;
}

const SPY = Symbol("spy");

function seen(step: { [SPY]: Spy }, field: number): Step {
  step[SPY].fields |= field;
  return step[SPY].source;
}

/** Written out, and shared by every spy, because that is what lets the compiler inline them. */
const READERS: Record<keyof Step, (this: { [SPY]: Spy }) => number> = {
  instant() {
    return this[SPY].source.instant;
  },
  before() {
    return seen(this, FIELD.before).before;
  },
  inflow() {
    return seen(this, FIELD.inflow).inflow;
  },
  arrivals() {
    return seen(this, FIELD.arrivals).arrivals;
  },
  evaporation() {
    return seen(this, FIELD.evaporation).evaporation;
  },
  release() {
    return seen(this, FIELD.release).release;
  },
  spill() {
    return seen(this, FIELD.spill).spill;
  },
  shortage() {
    return seen(this, FIELD.shortage).shortage;
  },
  storage() {
    return seen(this, FIELD.storage).storage;
  },
  energy() {
    return seen(this, FIELD.energy).energy;
  },
};

const GETTERS = Object.fromEntries(Object.entries(READERS).map(([field, get]) => [field, { get, enumerable: true }]));

export function createSpy(source: Step): Spy {
  const spy = { source, fields: 0, step: Object.defineProperties({} as Step, GETTERS) };
  Object.defineProperty(spy.step, SPY, { value: spy });
  return spy;
}
