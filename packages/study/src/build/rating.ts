import { type Dam, idleStep, type Path, type Registry } from "@headrace/core";
import type { DamDefinition } from "../definition";
import type { ReleaseFor } from "./bounds";
import type { Clock } from "./clock";
import { plantOf } from "./plant";

const MOST_HM3 = 1e9;
const HALVINGS = 100;

/** Turns a rating in MW into the least release that makes it. With head, that is the release from a full lake. */
export function ratingOf(
  given: DamDefinition,
  storage: Dam["storage"],
  clock: Clock,
  registry: Registry,
  path: Path,
): ReleaseFor {
  const { name, production } = given;
  if (typeof production === "number")
    return (energy) => (energy === 0 ? 0 : production > 0 ? energy / production : undefined);
  // The plugin is made for turbines that take nothing, since their size is what is being worked out.
  const none = storage.max.map(() => 0);
  let make: Dam["production"] | undefined;
  return (energy, step) => {
    make ??= plantOf(given, { name, storage, release: { min: none, max: none } }, clock, registry).production(path);
    const reaches = (release: number): boolean =>
      (make?.(release, { ...idleStep(step + 1, Math.max(...storage.max)), release }) ?? 0) >= energy;
    let [low, high] = [0, 1e-6];
    while (high < MOST_HM3 && !reaches(high)) [low, high] = [high, 2 * high];
    if (high >= MOST_HM3) return undefined;
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = (low + high) / 2;
      if (reaches(middle)) high = middle;
      else low = middle;
    }
    return energy === 0 ? 0 : high;
  };
}
