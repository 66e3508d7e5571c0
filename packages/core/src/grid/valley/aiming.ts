// One step under `decide: target`. With p what is seen, u the targets of all the dams and a the inflows:
//
//   V[t](x) = E over p of max over u of E over a of gain + V[t+1](x'),    with u cut to the water that there is.
//
// The inner mean stands between the dams' maxima, so they no longer split. Each joint target is played for all states at
// once, by a cascade whose stages have one option each.
import type { Tail } from "../../model/model";
import { ROUNDING } from "./gates";
import type { DamStep } from "./options";
import { product } from "./plan";
import { appraise, type Prospect } from "./risk";
import type { Sight } from "./sights";
import type { Layers } from "./stage";
import { digitsOf, narrowed, radicesOf } from "./targets";

export interface AimedStep {
  /** Upstream first. */
  dams: readonly DamStep[];
  sights: readonly Sight[];
  /** By the regime before the step: the layers to fill, which start at 0. */
  out: readonly Layers[];
  tails?: readonly Tail[];
  /** The layers of the step for one sight, if these are the dams' only options. The next call overwrites them. */
  play(sight: number, dams: readonly DamStep[]): Layers;
  pause(fraction: number): Promise<void> | undefined;
}

/** Gives the best target, by sight and state. */
export async function aimStep({ dams, sights, out, tails, play, pause }: AimedStep): Promise<Float64Array[]> {
  const radices = radicesOf(dams);
  const count = product(radices);
  const { length } = out[0][0];
  const known = dams.map((): DamStep[] => []);
  function stepsFor(target: number): DamStep[] {
    const digits = digitsOf(target, radices);
    return dams.map((own, dam) => {
      const [release, gates] = [digits[dam], digits[dams.length + dam]];
      known[dam][gates * radices[dam] + release] ??= narrowed(own, release, gates);
      return known[dam][gates * radices[dam] + release];
    });
  }

  const prospects = out.map((): Prospect[] => []);
  const targets: Float64Array[] = [];
  for (const [sight, { chances }] of sights.entries()) {
    const best = out[0].map(() => new Float64Array(length).fill(-Infinity));
    targets[sight] = new Float64Array(length);
    for (let target = 0; target < count; target++) {
      const waiting = pause((sight + target / count) / sights.length);
      if (waiting) await waiting;
      keepBetter(best, targets[sight], play(sight, stepsFor(target)), target);
    }
    for (const [from, chance] of chances.entries()) {
      if (chance === 0) continue;
      if (tails) prospects[from].push({ chance, values: best[0] });
      for (const [layer, table] of best.entries())
        for (let state = 0; state < length; state++) out[from][layer][state] += chance * table[state];
    }
  }
  if (tails) for (const [from, [values]] of out.entries()) appraise(values, prospects[from], tails);
  return targets;
}

function keepBetter(best: Layers, targets: Float64Array, tried: Layers, target: number): void {
  const [values, bars] = [tried[0], best[0]];
  for (let state = 0; state < targets.length; state++) {
    if (values[state] - bars[state] <= ROUNDING * Math.abs(values[state])) continue;
    targets[state] = target;
    for (let layer = 0; layer < best.length; layer++) best[layer][state] = tried[layer][state];
  }
}
