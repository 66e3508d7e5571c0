// One step of the forward pass under `decide: target`. `family` is the first of a standing's siblings.
import { gainAt } from "../../step/gain";
import { deposit } from "../lattice";
import { gainOf } from "./moves";
import { credit, type Pass, settleLandings } from "./pass";
import { choicesByGain } from "./target-values";
import { followTarget, type Targets } from "./targets";

function spreadPlain({ valuation, arrays, result, step, from, to }: Pass, targets: Targets, family: number): void {
  const { watch, steps } = valuation.model;
  const { landings } = steps[step];
  const landed = targets.hidden.map(() => new Float64Array(landings.length));
  const { rows, nodes, hidden } = targets;
  let gain = 0;
  for (const sight of targets.sights) {
    // By the regime of the step, row and node. Many prices and known regimes lead to each, and its inflows are followed once.
    const chosen = hidden.map(() => new Float64Array(rows * nodes));
    for (const known of sight.regimes) {
      for (const [outcome, price] of sight.prices.entries()) {
        arrays.aimed[step][family + known].get(price)?.forEach((row, node) => {
          const [entry, mass] = [row * nodes + node, sight.weights[outcome] * from[family + known].mass[node]];
          if (mass === 0) return;
          gain += mass * gainAt(price, sight.energy[known][entry], sight.cost[known][entry]);
          for (const regime of sight.regimes) chosen[regime][entry] += hidden[known][regime] * mass;
        });
      }
    }
    for (const { regime, moves, taps } of sight.frames) {
      const [masses, out] = [chosen[regime], landed[regime]];
      for (let row = 0, entry = 0; row < rows; row++) {
        for (let cell = moves.starts[row], end = cell + nodes; cell < end; cell++, entry++) {
          if (masses[entry] === 0) continue;
          for (const { offset, weight } of taps) out[moves.landingOf[cell + offset]] += weight * masses[entry];
        }
      }
    }
  }
  result.expectedGain += gain;
  result.objective += watch.standings[step][family].shares[step] * gain;
  for (const [regime, masses] of landed.entries()) {
    masses.forEach((mass, landing) => {
      if (mass === 0) return;
      const edge = watch.edges[step][watch.edgeOf[step][family + regime][landing]];
      credit(result, edge, mass);
      deposit(to[edge.to].mass, landings[landing].position, 1, 0, mass);
    });
  }
}

function spreadByGain(pass: Pass, targets: Targets, family: number): void {
  const { valuation, arrays, result, step, from } = pass;
  const { model, axis } = valuation;
  const { margin, stride } = arrays.shapes[step];
  const [count, share] = [axis.count[step], model.watch.standings[step][family].shares[step]];
  const length = stride * model.steps[step].landings.length;
  const landed = targets.hidden.map(() => ({ mass: new Float64Array(length), earned: new Float64Array(length) }));
  const choose = choicesByGain(valuation, targets, step, family);
  for (const sight of targets.sights) {
    for (let node = 0; node < targets.nodes; node++) {
      const present = sight.regimes.filter((known) =>
        from[family + known].mass.subarray(node * count, (node + 1) * count).some((mass) => mass > 0),
      );
      for (const [outcome, price] of present.length > 0 ? sight.prices.entries() : []) {
        const best = choose(sight, node, price);
        for (const known of present) {
          const { mass, earned } = from[family + known];
          followTarget(targets, sight, known, node, (regime, moves, position, chance) => {
            const weight = chance * sight.weights[outcome];
            for (let entry = 0; entry < count; entry++) {
              const moved = weight * mass[node * count + entry];
              if (moved === 0) continue;
              const row = best[known].choices[entry];
              const gain = gainOf(moves, row, position, price);
              const origin = moves.landingOf[moves.starts[row] + position] * stride + margin;
              const at = origin + entry + Math.round((share * gain) / axis.spacing);
              landed[regime].mass[at] += moved;
              landed[regime].earned[at] += weight * earned[node * count + entry] + share * moved * gain;
              result.expectedGain += moved * gain;
            }
          });
        }
      }
    }
  }
  for (const [regime, masses] of landed.entries()) settleLandings(pass, family + regime, masses);
}

export function spreadTargets(pass: Pass, targets: Targets, family: number): void {
  const { atStake } = pass.valuation.model.watch.standings[pass.step][family];
  (atStake ? spreadByGain : spreadPlain)(pass, targets, family);
}
