// What a simulation keeps of its years. Tallies of runs of years are merged in order, whichever thread made each.
import type { Problem, StepRecord } from "@headrace/core";
import { Histogram } from "./histogram";
import { depthUnderMinimum, minimumRises } from "./minimum-storage";
import { missOf } from "./misses";
import { type Estimate, Moments, type MomentsData } from "./moments";
import type { Year } from "./year";

const GAIN_BINS = 16384;
const VOLUME_BINS = 512;

/** Moments of values that are never negative, with the largest. */
export class Peak extends Moments {
  max = 0;

  override add(value: number): void {
    super.add(value);
    this.max = Math.max(this.max, value);
  }

  override merge(other: MomentsData & { max?: number }): void {
    super.merge(other);
    this.max = Math.max(this.max, other.max ?? 0);
  }
}

export interface PackedTally {
  moments: MomentsData[];
  histograms: number[][];
}

const several = <Item>(length: number, make: () => Item): Item[] => Array.from({ length }, make);

function addShortages(tallies: readonly Peak[], { steps }: Year, of: "dams" | "links", index: number): void {
  let lacking = 0;
  for (let step = 0; step < steps.length; step++) {
    const shortage = steps[step][of]?.[index].shortage ?? 0;
    if (shortage > 0) tallies[step].add(shortage);
    lacking += shortage;
  }
  if (lacking > 0) tallies[steps.length].add(lacking);
}

export class Tally {
  readonly gain = new Moments();
  readonly finalValue = new Moments();
  /** Of the years that weigh anything: weight times score, the weight, and the sum of the two for their covariance. */
  private readonly scores = [new Moments(), new Moments(), new Moments()];
  readonly gains = new Histogram(GAIN_BINS);
  /** `depth` and `length` are over the years that miss. */
  readonly constraints: { held: Moments; depth: Peak; length: Peak }[];
  /**
   * By step; storage is at its end. `shortages` and `underMinimum` are over the years that fall short, and the last of
   * each is of the whole year.
   */
  readonly dams: {
    storage: Histogram[];
    release: Histogram[];
    spill: Histogram[];
    energy: Histogram[];
    /** Empty for a dam that has none. */
    gates: Histogram[];
    shortages: Peak[];
    underMinimum: Peak[];
  }[];
  readonly links: { flow: Histogram[]; energy: Histogram[]; shortages: Peak[] }[];

  constructor(private readonly problem: Problem) {
    const { steps } = problem;
    const series = (): Histogram[] => several(steps, () => new Histogram(VOLUME_BINS));
    const lacking = (min: readonly number[]): Peak[] =>
      several(min.some((least) => least > 0) ? steps + 1 : 0, () => new Peak());
    this.constraints = problem.constraints.map(() => ({ held: new Moments(), depth: new Peak(), length: new Peak() }));
    this.dams = problem.dams.map((dam) => ({
      storage: series(),
      release: series(),
      spill: series(),
      energy: series(),
      gates: dam.gates ? series() : [],
      shortages: lacking(dam.release.min),
      underMinimum: several(minimumRises(dam) ? steps + 1 : 0, () => new Peak()),
    }));
    this.links = (problem.links ?? []).map(({ min }) => ({
      flow: series(),
      energy: series(),
      shortages: lacking(min),
    }));
  }

  /** The weighted mean of the scores. Its error is that of a ratio, by the delta method. */
  get objective(): Estimate {
    const [scores, weights, sums] = this.scores;
    if (weights.count === 0) return scores.estimate;
    const mean = scores.mean / weights.mean;
    const [ofScores, ofWeights, ofSums] = [scores, weights, sums].map(
      ({ standardDeviation }) => standardDeviation ** 2,
    );
    const covariance = ofWeights > 0 ? (ofSums - ofScores - ofWeights) / 2 : 0;
    const variance = Math.max(0, ofScores - 2 * mean * covariance + mean ** 2 * ofWeights);
    return { mean, standardError: Math.sqrt(variance / scores.count) / weights.mean };
  }

  /** All but its volumes. `missIn` may be given by a caller that knows the misses already. */
  addYear(year: Year, missIn = missOf): void {
    const { problem, constraints, dams, links } = this;
    this.gain.add(year.gain);
    this.gains.add(year.gain);
    this.finalValue.add(year.finalValue);
    const { weighs = 1, counted } = year;
    if (weighs > 0) this.scores[0].add(weighs * counted);
    if (weighs > 0 && problem.criterion.weight) {
      this.scores[1].add(weighs);
      this.scores[2].add(weighs * counted + weighs);
    }
    for (let index = 0; index < constraints.length; index++) {
      constraints[index].held.add(year.held[index] ? 1 : 0);
      const miss = missIn(problem, index, year);
      if (!miss) continue;
      constraints[index].depth.add(miss.depth);
      constraints[index].length.add(miss.length);
    }
    for (let dam = 0; dam < dams.length; dam++) {
      if (dams[dam].shortages.length > 0) addShortages(dams[dam].shortages, year, "dams", dam);
      if (dams[dam].underMinimum.length > 0) this.addDepths(dam, year);
    }
    for (let link = 0; link < links.length; link++)
      if (links[link].shortages.length > 0) addShortages(links[link].shortages, year, "links", link);
  }

  /** A year counts by its deepest step, since the same water may be lacking in several. */
  private addDepths(dam: number, { steps }: Year): void {
    const { underMinimum } = this.dams[dam];
    let deepest = 0;
    for (let step = 0; step < steps.length; step++) {
      const depth = depthUnderMinimum(this.problem.dams[dam], step, steps[step].dams[dam].storage);
      if (depth > 0) underMinimum[step].add(depth);
      deepest = Math.max(deepest, depth);
    }
    if (deepest > 0) underMinimum[steps.length].add(deepest);
  }

  addVolumes({ step, dams: records, links }: StepRecord, times: number): void {
    for (let dam = 0; dam < records.length; dam++) {
      const { storage, release, spill, energy, gates } = this.dams[dam];
      storage[step].add(records[dam].storage, times);
      release[step].add(records[dam].release, times);
      spill[step].add(records[dam].spill, times);
      energy[step].add(records[dam].energy, times);
      if (gates.length > 0) gates[step].add(records[dam].gates ?? 0, times);
    }
    for (let link = 0; links && link < links.length; link++) {
      this.links[link].flow[step].add(links[link].flow, times);
      this.links[link].energy[step].add(links[link].energy, times);
    }
  }

  private parts(): { moments: Moments[]; histograms: Histogram[] } {
    const { gain, finalValue, scores, gains, constraints, dams, links } = this;
    return {
      moments: [
        gain,
        finalValue,
        ...scores,
        ...constraints.flatMap(({ held, depth, length }) => [held, depth, length]),
        ...dams.flatMap(({ shortages, underMinimum }) => [...shortages, ...underMinimum]),
        ...links.flatMap(({ shortages }) => shortages),
      ],
      histograms: [
        gains,
        ...dams.flatMap(({ storage, release, spill, energy, gates }) =>
          [storage, release, spill, energy, gates].flat(),
        ),
        ...links.flatMap(({ flow, energy }) => [...flow, ...energy]),
      ],
    };
  }

  pack(): PackedTally {
    const { moments, histograms } = this.parts();
    return { moments, histograms: histograms.map((histogram) => histogram.pack()) };
  }

  merge(packed: PackedTally): void {
    const { moments, histograms } = this.parts();
    for (const [index, own] of moments.entries()) own.merge(packed.moments[index]);
    for (const [index, own] of histograms.entries()) own.merge(packed.histograms[index]);
  }
}
