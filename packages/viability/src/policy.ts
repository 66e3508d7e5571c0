import type { Policy, Problem } from "@headrace/core";
import {
  cleanStandings,
  createGuide,
  createLakePolicy,
  type Guide,
  type GuideTables,
  gainOf,
  type LakeRule,
  matchStandings,
  missOf,
  overRegimes,
  sightAt,
} from "@headrace/core/tables";
import { chanceAt, type NeedAxis, nodesOf } from "./axis";
import { keptEntry } from "./evaluate";
import { GAIN_NOISE, type ViabilityModel } from "./model";
import { targetChance } from "./target";

export type ViabilityData = {
  /** The target, and its node. */
  gain: number;
  need: number;
  axis: NeedAxis;
  typicalNeed: number[];
  standings: string[][];
  values: Float32Array[][];
  /** Decides among equal chances: in years already won, and in those lost. */
  guide: GuideTables;
};

/** Brings the guide's scores under the resolution of a 32-bit chance. */
const TIE_WEIGHT = 1e-9;

export const guideOf = (model: ViabilityModel, tables: GuideTables): Guide =>
  createGuide(model, (step) => missOf(model.problem, step), tables);

/** The tally is the need node. The policy rounds each gain down, so it never believes that it has more than it has. */
export function viabilityPolicy(problem: Problem, model: ViabilityModel, data: ViabilityData): Policy {
  const { axis } = data;
  const { watch, lattice, steps } = model;
  const values = watch.standings.map((standings, instant) =>
    matchStandings(standings, data.standings[instant], data.values[instant]),
  );
  const guide = guideOf(model, data.guide);
  const tieWeight = TIE_WEIGHT / (data.guide.weight * lattice.size * lattice.grid * steps.length);
  const kept = (instant: number, need: number): number =>
    axis.first[instant] + keptEntry(axis.count[instant], need - axis.first[instant]);

  const rule: LakeRule = {
    start: (instant) => (instant === 0 ? kept(0, data.need) : undefined),
    choose({ standing, tally }, step, moves, position, price) {
      let [choice, best, preference] = [0, -1, -Infinity];
      for (let row = 0; row < moves.starts.length; row++) {
        const landing = moves.landingOf[moves.starts[row] + position];
        if (landing < 0) continue;
        const later = values[step + 1][watch.edges[step][watch.edgeOf[step][standing][landing]].to];
        const need = tally - nodesOf(axis, gainOf(moves, row, position, price), "down");
        const chance = chanceAt(axis, step + 1, later, steps[step].landings[landing].position, need);
        if (chance < best) continue;
        const score = guide.score(step, watch.standings[step][standing].regime, moves, position, row, price);
        if (chance === best && score <= preference) continue;
        choice = row;
        best = chance;
        preference = score;
      }
      return choice;
    },
    aim({ standing, tally }, step, node, price) {
      const { regime } = watch.standings[step][standing];
      const sight = model.targets && sightAt(model.targets[step], regime, price);
      if (!sight) return undefined;
      const asked = { step, standing, sight, node, price, need: tally };
      let [choice, best, preference] = [0, -1, -Infinity];
      for (let row = 0; row < sight.frames[0].moves.releases.length; row++) {
        const chance = targetChance(model, axis, values[step + 1], asked, row);
        if (chance < best) continue;
        const score = guide.scoreTarget(step, sight, regime, node, row, price);
        if (chance === best && score <= preference) continue;
        choice = row;
        best = chance;
        preference = score;
      }
      return choice;
    },
    outlook({ standing, tally }, step, edge, record) {
      const need = tally - nodesOf(axis, record.gain, "down");
      return (
        chanceAt(axis, step + 1, values[step + 1][edge.to], model.positionAt(step + 1, record.storage), need) +
        tieWeight * guide.appraise(record, watch.standings[step][standing].regime)
      );
    },
    tally: ({ tally }, step, edge, record) =>
      watch.standings[step + 1][edge.to].forfeit ? 0 : kept(step + 1, tally - nodesOf(axis, record.gain, "down")),
  };
  return {
    ...createLakePolicy(model, rule),
    problem,
    unit: "probability",
    score: (gain, held) =>
      Number(
        gain >= data.gain - GAIN_NOISE * (steps.length + 1) &&
          problem.constraints.every(({ cost }, index) => cost || held[index]),
      ),
    worth(instant, [storage], known) {
      const read = (standing: number): number =>
        chanceAt(
          axis,
          instant,
          values[instant][standing],
          model.positionAt(instant, storage),
          data.typicalNeed[instant],
        );
      return overRegimes(problem, instant, known, (regime) =>
        Math.max(...cleanStandings(watch.standings[instant], regime).map(read)),
      );
    },
  };
}
