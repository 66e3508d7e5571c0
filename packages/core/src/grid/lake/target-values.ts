// The best target against a sweep's tables. The sweep, its evaluation and the policy all choose through these functions.
// `family` is the first of a standing's siblings.
import { gainAt } from "../../step/gain";
import { gainOf } from "./moves";
import type { LakeRule } from "./rule";
import { type Best, bestRows, meansOf, meanWorths, type Sight, sightAt, type Targets } from "./targets";
import { fillGainTable, gainTableShape, shareOf, type Valuation, worthOfLanding } from "./valuation";
import type { Aimed } from "./workspace";

/** By storage node. */
type PlainChoice = (regime: number, price: number) => Best;

/** By known regime, and then by gain node. */
type ChoiceByGain = (sight: Sight, node: number, price: number) => Best[];

/** For a family with no gains at stake. */
function plainChoices(
  valuation: Valuation,
  targets: Targets,
  step: number,
  family: number,
): (sight: Sight) => PlainChoice {
  const { model, tie, misses } = valuation;
  const { rows, nodes, hidden } = targets;
  const { landings } = model.steps[step];
  const share = shareOf(valuation, step, family);
  const worths = hidden.map((_, regime) => {
    const edgeOf = model.watch.edgeOf[step][family + regime];
    return new Float64Array(landings.length).map((_, landing) => {
      const edge = model.watch.edges[step][edgeOf[landing]];
      return (
        worthOfLanding(valuation, step, edge, landings[landing].position, 0) - tie.miss * (misses[step]?.[landing] ?? 0)
      );
    });
  });
  return (sight) => {
    const later = meanWorths(targets, sight, (regime) => worths[regime]);
    return (regime, price) => {
      const [landed, energy, cost] = [later[regime], sight.energy[regime], sight.cost[regime]];
      const [values, choices] = [new Float64Array(nodes).fill(-Infinity), new Uint16Array(nodes)];
      for (let row = 0, entry = 0; row < rows; row++) {
        for (let node = 0; node < nodes; node++, entry++) {
          const value = landed[entry] + share * gainAt(price, energy[entry], cost[entry]);
          if (value <= values[node]) continue;
          values[node] = value;
          choices[node] = row;
        }
      }
      return { values, choices };
    };
  };
}

/** For a family with gains at stake. Its tables cover the study's own prices only. */
export function choicesByGain(valuation: Valuation, targets: Targets, step: number, family: number): ChoiceByGain {
  const { model, axis, tie } = valuation;
  const shape = gainTableShape(model, axis, step);
  const [count, share] = [axis.count[step], model.watch.standings[step][family].shares[step]];
  const tables = targets.hidden.map((_, regime) => {
    const table = new Float64Array(shape.stride * model.steps[step].landings.length);
    fillGainTable(valuation, step, family + regime, shape, table);
    return table;
  });
  return (sight, node, price) =>
    meansOf(targets, sight, targets.rows * count, (sum, { regime, moves }, offset, weight) => {
      const table = tables[regime];
      for (let row = 0; row < targets.rows; row++) {
        const gain = gainOf(moves, row, node + offset, price);
        const along = (share * gain) / axis.spacing;
        const [fraction, bonus] = [along - Math.floor(along), tie.gain * gain];
        let at =
          (moves.landingOf[moves.starts[row] + node + offset] * shape.stride + shape.margin + Math.floor(along)) | 0;
        for (let entry = row * count, end = entry + count; entry < end; entry++, at++)
          sum[entry] += weight * (table[at] + fraction * (table[at + 1] - table[at]) + bonus);
      }
    }).map((means) => bestRows(means, count, sight.frames[0].moves.releases.keys()));
}

/** Leaves the siblings' tables by the known regime. With no gains at stake, `aimed` is given their choices. */
export function stepTargetsBack(
  valuation: Valuation,
  targets: Targets,
  step: number,
  siblings: readonly number[],
  aimed: Aimed[],
): void {
  const tables = siblings.map((standing) => valuation.values[step][standing].fill(0));
  const add = (regime: number, from: number, weight: number, { values }: Best): void => {
    for (let entry = 0; entry < values.length; entry++) tables[regime][from + entry] += weight * values[entry];
  };
  if (!valuation.model.watch.standings[step][siblings[0]].atStake) {
    const choicesAt = plainChoices(valuation, targets, step, siblings[0]);
    for (const sight of targets.sights) {
      const choose = choicesAt(sight);
      for (const regime of sight.regimes) {
        for (const [outcome, price] of sight.prices.entries()) {
          const best = choose(regime, price);
          add(regime, 0, sight.weights[outcome], best);
          aimed[siblings[regime]].set(price, best.choices);
        }
      }
    }
    return;
  }
  const choose = choicesByGain(valuation, targets, step, siblings[0]);
  for (const sight of targets.sights) {
    for (const [outcome, price] of sight.prices.entries()) {
      for (let node = 0; node < targets.nodes; node++) {
        const best = choose(sight, node, price);
        for (const regime of sight.regimes)
          add(regime, node * valuation.axis.count[step], sight.weights[outcome], best[regime]);
      }
    }
  }
}

type Chooser = (regime: number, sight: Sight, node: number, price: number, tally: number) => number | undefined;

/** It keeps the choices at the study's own prices, and the far larger means only once another price is asked for. */
function plainChooser(valuation: Valuation, targets: Targets, step: number, family: number): Chooser {
  const choicesAt = plainChoices(valuation, targets, step, family);
  const own = targets.hidden.map((): Aimed => new Map());
  for (const sight of targets.sights) {
    const choose = choicesAt(sight);
    for (const regime of sight.regimes)
      for (const price of sight.prices) own[regime].set(price, choose(regime, price).choices);
  }
  const others = new Map<Sight, PlainChoice>();
  return (regime, sight, node, price) => {
    const choices = own[regime].get(price);
    if (choices) return choices[node];
    const choose = others.get(sight) ?? choicesAt(sight);
    others.set(sight, choose);
    return choose(regime, price).choices[node];
  };
}

function gainChooser(valuation: Valuation, targets: Targets, step: number, family: number): Chooser {
  const choose = choicesByGain(valuation, targets, step, family);
  const known = new Map(targets.sights.map((sight) => [sight, [] as Uint16Array[][]]));
  return (regime, sight, node, price, tally) => {
    const [outcome, made] = [sight.prices.indexOf(price), known.get(sight)];
    if (outcome < 0 || !made) return undefined;
    const entry = outcome * targets.nodes + node;
    made[entry] ??= choose(sight, node, price).map(({ choices }) => choices);
    return made[entry][regime][tally - valuation.axis.first[step]];
  };
}

export function targetChooser(valuation: Valuation): LakeRule["aim"] {
  const { watch, targets = [] } = valuation.model;
  const choosers: Chooser[][] = targets.map(() => []);
  return ({ standing, tally }, step, node, price) => {
    const { regime, atStake } = watch.standings[step][standing];
    const [family, sight] = [standing - regime, sightAt(targets[step], regime, price)];
    if (!sight) return undefined;
    choosers[step][family] ??= (atStake ? gainChooser : plainChooser)(valuation, targets[step], step, family);
    return choosers[step][family](regime, sight, node, price, tally);
  };
}
