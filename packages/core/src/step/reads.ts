// Finds which fields of a step a plugin reads, by showing it a few steps. Solvers size their tables by the answer.
import { type Constraint, keyOf, lastInstant } from "../model/constraint";
import { capacityOf, type Dam, floorOf } from "../model/dam";
import type { Model } from "../model/model";
import type { Step } from "../model/state";
import { idleStep } from "./balance";
import { FIELD, type Field, lazyStep } from "./lazy-step";
import { startingState } from "./opening";
import { createSpy } from "./spy";

const SHARES = [0, 0.3, 0.7, 1];
const SAMPLED_STATES = 100;
const SAMPLED_LEVELS = 9;

const known = new WeakMap<Dam, number[]>();

function probePlant(dam: Dam, step: number): number {
  const [floor, capacity] = [floorOf(dam), dam.storage.max[step]];
  const levels = SHARES.map((share) => floor + share * (capacity - floor));
  const seen = idleStep(step + 1, floor);
  const spy = createSpy(seen);
  for (let start = 0; start < levels.length; start++) {
    for (const storage of levels) {
      const before = levels[start];
      // A release that the water before it allows, which a plugin may count on when the inflow comes last.
      const release = Math.min(
        dam.release.max[step],
        storage < before ? before - storage : SHARES[start] * (before - floor),
      );
      seen.before = before;
      seen.storage = storage;
      seen.release = release;
      seen.spill = storage === capacity ? release : 0;
      seen.inflow = storage - before + release + seen.spill;
      seen.energy = 0;
      seen.energy = dam.production(release, spy.step);
      dam.gainTerm?.(spy.step);
    }
  }
  return spy.fields;
}

/** The fields that a dam's production and gains are known to read in a step. `more` adds some that were met later. */
export function plantReads(dam: Dam, step: number, more = 0): number {
  const byStep = known.get(dam) ?? [];
  known.set(dam, byStep);
  byStep[step] = (byStep[step] ?? probePlant(dam, step)) | more;
  return byStep[step];
}

/** Whether the energy and the gain terms of a step depend on more than its release. */
export const readsWater = (dam: Dam, step: number): boolean =>
  (plantReads(dam, step) & ~(FIELD.release | FIELD.energy)) !== 0;

/** By step, the fields that an automaton reads when it is shown a range of steps, in the order of first reading. */
export function constraintReads(model: Pick<Model, "dams" | "outcomes">, constraint: Constraint): Set<Field>[] {
  const dam = model.dams[constraint.dam];
  const [floor, span] = [floorOf(dam), capacityOf(dam) - floorOf(dam)];
  const spread = Array.from({ length: SAMPLED_LEVELS }, (_, index) => floor + (span * index) / (SAMPLED_LEVELS - 1));
  const levels = [...spread, ...(constraint.automaton.levels ?? [])];
  let states = [startingState(constraint, model)];
  let [instant, storage, flow, incoming] = [0, 0, 0, 0];
  let fields = new Set<Field>();
  const seen: Step = lazyStep(
    () => instant,
    (field) => {
      fields.add(field);
      if (field === "storage") return storage;
      if (field === "inflow" || field === "arrivals") return incoming;
      return field === "before" ? storage + flow : flow;
    },
  );
  return Array.from({ length: lastInstant(constraint) }, (_, step) => {
    [instant, fields] = [step + 1, new Set()];
    const reached = new Map<unknown, unknown>();
    const wettest = model.outcomes[step]
      .flatMap(({ inflows }) => inflows)
      .reduce((most, { volumes }) => Math.max(most, volumes[constraint.dam]), span);
    for (incoming of [0, wettest]) {
      if (incoming > 0 && !fields.has("inflow") && !fields.has("arrivals")) break;
      for (storage of levels) {
        for (flow of [0, dam.release.max[step]]) {
          for (const state of states.map((each) => constraint.automaton.next(each, seen)))
            reached.set(keyOf(state), state);
        }
      }
    }
    states = [...reached.values()].slice(0, SAMPLED_STATES);
    return fields;
  });
}
