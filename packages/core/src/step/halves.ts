// A step whose releases come before its inflow is two ordinary steps. In the first there is no inflow, and the releases
// are made and paid. In the second the inflow comes, nothing is released, and what does not fit spills.
import type { Dam } from "../model/dam";
import type { Model } from "../model/model";
import type { Observation, Situation, StepRecord } from "../model/state";
import { tidy } from "../model/volume";
import { observing } from "./lazy-step";
import type { River } from "./river";

type Setting = Pick<Model, "dams" | "steps" | "discounts" | "endless">;

/** The end of a first half, under the instant of its whole step. */
function relabelled(half: Observation): Observation {
  const instant = (half.instant + 1) / 2;
  if ("gain" in half)
    return { instant, storage: half.storage, before: half.before, release: half.release, spill: half.spill };
  // Only a step that is played has a gain. Any other is watching which fields are read, so none is until it is asked for.
  return observing(
    instant,
    () => half.storage,
    (field) => half[field],
  );
}

function splitDam(dam: Dam): Dam {
  const { storage, release, production, gainTerm, evaporation } = dam;
  const twice = (bounds: readonly number[]): number[] => bounds.flatMap((bound) => [bound, bound]);
  const once = (bounds: readonly number[]): number[] => bounds.flatMap((bound) => [bound, 0]);
  return {
    ...dam,
    storage: { ...storage, min: twice(storage.min), max: twice(storage.max) },
    release: { min: once(release.min), max: once(release.max) },
    production: (volume, half) => (half.instant % 2 ? production(volume, relabelled(half)) : 0),
    gainTerm: gainTerm && ((half) => (half.instant % 2 ? gainTerm(relabelled(half)) : 0)),
    evaporation: evaporation && ((volume, half) => (half % 2 ? 0 : evaporation(volume, half / 2))),
  };
}

export function splitRiver({ dams, steps, discounts, endless }: Setting): Setting {
  const halved = discounts?.flatMap((discount) => [discount, discount]).slice(0, -1);
  return { dams: dams.map(splitDam), steps: 2 * steps, discounts: halved, endless };
}

/** What is known at the first half. */
export const firstHalf = (situation: Situation): Situation => ({
  ...situation,
  step: 2 * situation.step,
  inflow: situation.storage.map(() => 0),
});

export function playHalves(halves: River, situation: Situation, releases: readonly number[]): [StepRecord, StepRecord] {
  const first = halves.advance(firstHalf(situation), releases);
  const storage = first.dams.map((dam) => dam.storage);
  return [first, halves.advance({ ...situation, step: first.step + 1, storage }, releases)];
}

export function joinHalves([first, second]: [StepRecord, StepRecord]): StepRecord {
  const dams = first.dams.map((early, dam) => {
    const { inflow, arrivals, spill, storage, gain } = second.dams[dam];
    return {
      ...early,
      instant: first.step / 2 + 1,
      inflow,
      arrivals: tidy(early.arrivals + arrivals),
      spill: tidy(early.spill + spill),
      storage,
      gain: early.gain + gain,
    };
  });
  return { ...first, step: first.step / 2, gain: first.gain + second.gain, dams };
}
