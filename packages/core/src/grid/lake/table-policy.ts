import type { Policy } from "../../contracts/policy";
import { isRatio } from "../../model/criterion";
import { matchStandings } from "../automata/stored";
import type { Weights } from "../engine";
import { type Chooser, choosersOf } from "./choosers";
import type { GainAxis } from "./gain-axis";
import { type LakeModel, missOf } from "./model";
import type { Moves } from "./moves";
import { createLakePolicy } from "./policy";
import type { LakeMemory, LakeRule } from "./rule";
import { targetChooser } from "./target-values";
import { keptNode, type TieBreak, type Valuation, worthOfLanding } from "./valuation";
import { ratioWorth, tableWorth } from "./worth";

/** A sweep's result as a policy file holds it. */
export type LakeTables = {
  weights: Weights;
  tie: TieBreak;
  axis: GainAxis;
  typicalGain: number[];
  /** The label of each of `values`. */
  standings: string[][];
  values: Float64Array[][];
};

function tableRule(valuation: Valuation): LakeRule {
  const { model, axis, tie, weights } = valuation;
  const { standings } = model.watch;
  const choosers: ((moves: Moves) => Chooser)[][] = model.steps.map(() => []);
  return {
    certain: model.problem.constraints.flatMap(({ probability }, index) => (probability === 1 ? [index] : [])),
    start: (instant, standing) => (instant > 0 && standings[instant][standing].atStake ? undefined : 0),
    choose({ standing, tally }, step, moves, position, price) {
      choosers[step][standing] ??= choosersOf(valuation, step, standing);
      return choosers[step][standing](moves)(position, price, tally);
    },
    aim: model.problem.target ? targetChooser(valuation) : undefined,
    outlook({ standing, tally }, step, edge, record) {
      const { atStake, shares } = standings[step][standing];
      const position = model.positionAt(step + 1, record.storage);
      const counted = shares[step] * record.gain;
      const worth = atStake
        ? worthOfLanding(valuation, step, edge, position, tally * axis.spacing + counted)
        : worthOfLanding(valuation, step, edge, position, 0) + weights.gain * counted;
      return tie.gain ? worth + tie.gain * record.gain - tie.miss * missOf(model.problem, record) : worth;
    },
    tally({ standing, tally }, step, edge, record) {
      if (!standings[step + 1][edge.to].atStake) return 0;
      const nodes = (standings[step][standing].shares[step] * record.gain) / axis.spacing;
      return keptNode(axis, step + 1, edge, tally + Math.round(nodes));
    },
  };
}

/** The policy that is greedy for a sweep's tables. */
export function tablePolicy(model: LakeModel, tables: LakeTables, misses: Float64Array[]): Policy<LakeMemory> {
  const { standings } = model.watch;
  const values = standings.map((row, instant) =>
    matchStandings(row, tables.standings[instant], tables.values[instant]),
  );
  const valuation: Valuation = { model, weights: tables.weights, tie: tables.tie, axis: tables.axis, values, misses };
  const worth = (isRatio(model.problem.criterion) ? ratioWorth : tableWorth)(valuation, tables.typicalGain);
  return {
    ...createLakePolicy(model, tableRule(valuation)),
    worth: (instant, [storage], regime) => worth(instant, model.positionAt(instant, storage), regime),
  };
}
