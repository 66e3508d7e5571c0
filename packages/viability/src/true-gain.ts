// Off the grid, the tables misjudge the chance of a gain by a few points either way. So the gain to promise is searched
// for by playing the policy on true volumes, and is then confirmed on years that the search has not seen.
import { formatPercent, HeadraceError, type Policy } from "@headrace/core";
import { type Measurement, measure } from "@headrace/simulator";
import { needAxis } from "./axis";
import { type Bracket, lastReaching, type Precision } from "./bracket";
import type { Settings, ViabilityModel } from "./model";
import { spacings } from "./spacing";
import { createSweeper, type Sweeper, sweep } from "./sweep";

/** Standard errors by which a chance must clear the probability on the years of the search. */
const MARGIN = 2;

/** A surplus of chance that is not worth another trial, as a share of the nearer of the probability and its complement. */
const CLOSE = 0.01;

/** Trials that follow the slope of the tables. Later ones double their stride or halve the interval, which always ends. */
const GUIDED = 5;

/** Far from the seeds that people type, so that `simulate` is an independent check. */
const SEED = 0x71ab0000;

interface Search {
  probability: number;
  /** Nodes of the gain still needed: the range to search, and where to start. */
  least: number;
  most: number;
  first: number;
  /** Nodes that are too near each other to tell apart. */
  resolution: number;
  /** The node at which the tables give so much more chance than at `need`. */
  shifted(need: number, chance: number): number;
  measureAt(need: number, seed: number): Promise<Measurement>;
}

/** The largest node found whose chance clears the probability by `margin` standard errors, or else the least. */
async function largestViable(search: Search, margin: number): Promise<number> {
  const { probability, least, most, resolution } = search;
  let [viable, unviable] = [least - 1, most + 1];
  for (let trial = 1, need = search.first, stride = Math.ceil(resolution); ; trial++) {
    const { objective, standardError } = await search.measureAt(need, SEED);
    const surplus = objective - Math.min(1, probability + margin * standardError) + 1e-9;
    const close = CLOSE * Math.min(probability, 1 - probability);
    if (surplus >= 0) viable = need;
    else unviable = need;
    // A chance with no error may be level over a wide range of gains.
    if (surplus >= 0 && surplus < close && standardError > 0) return need;
    if (unviable - viable <= (viable < least ? 1 : resolution)) return Math.max(least, viable);
    const guess = trial <= GUIDED ? search.shifted(need, close / 2 - surplus) : viable;
    const middle = Math.floor((viable + unviable) / 2);
    if (guess > viable && guess < unviable && Math.abs(guess - need) >= resolution) need = guess;
    else {
      need = surplus >= 0 ? Math.min(middle, need + stride) : Math.max(middle, need - stride);
      stride *= 2;
    }
  }
}

/** A bracket whose gain is viable on true volumes, with what its policy does on fresh years. */
export async function trueGain(
  model: ViabilityModel,
  onGrid: Bracket,
  { probability, tolerance, gainStep }: Precision & { probability: number },
  policyFor: (sweeper: Sweeper, need: number) => Policy,
  settings: Settings,
): Promise<Bracket & { measured: Measurement }> {
  // The bracket's own tables answer only for the gains inside it.
  const targets = { least: model.future.least[0], most: model.future.most[0] };
  const spacing = gainStep ?? spacings(model, targets, "policy", settings).nearest(onGrid.sweeper.axis.spacing);
  const sweeper = createSweeper(model, needAxis(model, targets, 0, spacing), "policy", settings);
  const chances = await sweep(sweeper, "down", settings);
  const least = sweeper.axis.first[0];
  const nodeOf = (chance: number): number => Math.max(least, lastReaching(sweeper, chances, chance));
  const first = nodeOf(probability * (1 - 1e-6));
  const certain = model.problem.outcomes.every(
    ([{ inflows, prices }, other]) => !other && inflows.length === 1 && prices.length === 1,
  );
  const scenarios = certain ? 1 : undefined;
  const search: Search = {
    probability,
    least,
    most: least + sweeper.axis.count[0] - 1,
    first,
    resolution: Math.max(1, (tolerance * Math.abs(first)) / 4),
    shifted: (need, chance) => nodeOf(chances(need) + chance),
    measureAt: (need, seed) => measure(policyFor(sweeper, need), { seed, scenarios, checkpoint: settings.checkpoint }),
  };
  for (let round = 1; ; round++) {
    const need = await largestViable(search, MARGIN + round - 1);
    const measured = await search.measureAt(need, SEED + round);
    if (measured.objective >= probability - 1e-9) {
      const gain = need * spacing;
      return { ...onGrid, sweeper, need, gain, low: gain, sweeps: onGrid.sweeps + 1, measured };
    }
    if (need === least) {
      const message = `On true volumes the constraints held together in only ${formatPercent(measured.objective)} of years; ${formatPercent(probability)} was asked. Make \`grid\` finer, lower \`probability\`, or ease the levels.`;
      throw new HeadraceError("infeasible", [{ path: ["solver", "probability"], message }]);
    }
    // The step back doubles, so that a year too rare for the search to meet cannot hold this up.
    search.most = search.first = Math.max(least, need - Math.ceil(search.resolution * 2 ** (round - 1)));
  }
}
