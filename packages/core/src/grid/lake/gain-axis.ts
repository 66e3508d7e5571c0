import type { LakeModel } from "./model";
import { gainRange, padded } from "./moves";

/** The gains so far at which values are tabulated: (first[t] + n) * spacing, for n under count[t]. 0 is always one. */
export type GainAxis = { spacing: number; first: number[]; count: number[] };

/** For each instant, the most that any year can have lost (sign -1) or earned (sign 1) so far. */
export function gainReach({ lattice, steps, start }: LakeModel, sign: 1 | -1): number[] {
  let reach = new Float64Array(lattice.size).fill(-Infinity);
  reach[Math.floor(start)] = reach[Math.ceil(start)] = 0;
  const extremes = [0];
  for (const { frames, landings } of steps) {
    const next = new Float64Array(lattice.size).fill(-Infinity);
    for (const frame of frames) {
      const { moves, taps } = frame;
      const here = new Float64Array(moves.count).fill(-Infinity);
      for (const { offset } of taps) {
        for (let node = 0; node < lattice.size; node++)
          here[node + offset] = Math.max(here[node + offset], reach[node]);
      }
      moves.starts.forEach((cell, row) => {
        const [least, most] = gainRange(frame, row);
        const gain = Math.max(0, sign > 0 ? most : -least);
        for (let position = 0; position < moves.count; position++) {
          const landing = moves.landingOf[cell + position];
          if (landing < 0) continue;
          const low = Math.floor(landings[landing].position);
          const high = Math.ceil(landings[landing].position);
          next[low] = Math.max(next[low], here[position] + gain);
          next[high] = Math.max(next[high], here[position] + gain);
        }
      });
    }
    reach = next;
    extremes.push(next.reduce((a, b) => Math.max(a, b), extremes[extremes.length - 1]));
  }
  return extremes;
}

/** An axis with about `points` nodes at the last instant that has gains at stake. */
export function gainAxis(model: LakeModel, points: number): GainAxis {
  const last = model.watch.standings.findLastIndex((standings) => standings.some(({ atStake }) => atStake));
  if (last < 0) return { spacing: 1, first: [], count: [] };
  const lost = gainReach(model, -1);
  const earned = gainReach(model, 1);
  // One step's reach as a least span keeps a table's margins, which hold a step's gain, within a few times its nodes.
  const after = Math.min(last + 1, model.steps.length);
  const span = Math.max(lost[last] + earned[last], (lost[after] + earned[after]) / 2);
  const spacing = span / points || 1;
  const first = lost.slice(0, last + 1).map((loss) => 0 - Math.ceil(loss / spacing));
  return { spacing, first, count: first.map((low, instant) => padded(Math.ceil(earned[instant] / spacing) - low + 1)) };
}
