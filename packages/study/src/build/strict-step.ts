// What a plugin is shown of a step. Each field is read from the solver's own step only when the plugin reads it, since
// solvers size their tables by that.
import { type Plugin, type Step, suggest } from "@headrace/core";
import { blame } from "./blame";

const LINK = Symbol("link");

export interface StepView {
  source: Step;
  readonly step: Step;
}

interface Linked {
  [LINK]: { source: Partial<Step>; lacking(field: keyof Step): never };
}

/** Written out, and shared by every view, because that is what lets the compiler inline them. */
const READERS: Record<keyof Step, (this: Linked) => number> = {
  instant() {
    return this[LINK].source.instant ?? this[LINK].lacking("instant");
  },
  before() {
    return this[LINK].source.before ?? this[LINK].lacking("before");
  },
  inflow() {
    return this[LINK].source.inflow ?? this[LINK].lacking("inflow");
  },
  arrivals() {
    return this[LINK].source.arrivals ?? this[LINK].lacking("arrivals");
  },
  evaporation() {
    return this[LINK].source.evaporation ?? this[LINK].lacking("evaporation");
  },
  release() {
    return this[LINK].source.release ?? this[LINK].lacking("release");
  },
  spill() {
    return this[LINK].source.spill ?? this[LINK].lacking("spill");
  },
  shortage() {
    return this[LINK].source.shortage ?? this[LINK].lacking("shortage");
  },
  storage() {
    return this[LINK].source.storage ?? this[LINK].lacking("storage");
  },
  energy() {
    return this[LINK].source.energy ?? this[LINK].lacking("energy");
  },
};

const FIELDS = Object.keys(READERS);
const GETTERS = Object.fromEntries(Object.entries(READERS).map(([field, get]) => [field, { get, enumerable: true }]));

/** What JSON and promises ask of any object. */
const HARMLESS = ["toJSON", "then"];

/** Stands behind every view, so that only a key that a step lacks comes to it. */
const STRAY_KEYS = new Proxy(
  {},
  {
    get(target, key, view: { [LINK]?: { stray(key: string): never } }) {
      if (typeof key === "symbol" || key in target || HARMLESS.includes(key)) return Reflect.get(target, key, view);
      return view[LINK]?.stray(key);
    },
  },
);

export function stepView(plugin: Plugin): StepView {
  const step = Object.defineProperties(Object.create(STRAY_KEYS), GETTERS);
  const view = {
    source: step,
    step,
    stray(key: string): never {
      const hint = suggest(key, FIELDS).replace("Choose from", "Its fields are");
      throw blame(plugin, `reads \`${key}\`, which no step has. ${hint.replace(/\.$/, "")}`);
    },
    lacking(field: keyof Step): never {
      throw blame(plugin, `reads \`${field}\`, and was shown a step without it. A solver must show it the whole step`);
    },
  };
  Object.defineProperty(step, LINK, { value: view });
  return view;
}
