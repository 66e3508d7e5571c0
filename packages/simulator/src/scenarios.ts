import { HeadraceError, knownRegime, type OutcomeBlock, type Problem } from "@headrace/core";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** The inflows and prices of one year, by step. */
export interface Scenario {
  inflows: (readonly number[])[];
  prices: number[];
  /** With regimes, the one that is known when each step is decided. */
  regimes?: (number | undefined)[];
  /** With regimes, the one of the last step. */
  lastRegime?: number;
  /** By step, a small number that is the same for the same regimes, inflows and price. Only drawn years have it. */
  outcomes?: number[];
  /** Between 0 and 1. It picks the member of a lottery. */
  draw: number;
}

/** Gives numbers that are uniform from 0 up to 1. */
export type Random = () => number;

/** Fills an array with the next such numbers, which is faster than asking for each. */
export type Fill = (uniforms: Float64Array) => void;

/** Years are drawn in blocks, each from a stream of its own, so that the result never depends on who plays a block. */
export const BLOCK_YEARS = 250;

function* generators(seed: number, skipped: number): Generator<{ next(): number }, never> {
  if (!Number.isInteger(seed) || seed < 0 || seed >= 2 ** 32) {
    throw new HeadraceError("invalid", `The seed is ${seed}. Give a whole number from 0 to ${2 ** 32 - 1}.`);
  }
  const source = xoroshiro128plus(seed);
  for (let stream = 0; stream < skipped; stream++) source.jump();
  for (;;) {
    // Jumping first keeps small seeds from starting alike.
    source.jump();
    yield source.clone();
  }
}

const uniformOf = (bits: number): number => (bits >>> 0) * 2 ** -32;

/** Independent streams from one seed, leaving out the first `skipped`. */
export function* streams(seed: number, skipped = 0): Generator<Random, never> {
  for (const source = generators(seed, skipped); ; ) {
    const generator = source.next().value;
    yield () => uniformOf(generator.next());
  }
}

/** The same numbers as `streams`. */
export function* fills(seed: number, skipped = 0): Generator<Fill, never> {
  for (const source = generators(seed, skipped); ; ) {
    const generator = source.next().value;
    yield (uniforms) => {
      for (let index = 0; index < uniforms.length; index++) uniforms[index] = uniformOf(generator.next());
    };
  }
}

/** Weights laid out so that an index is picked from a uniform number in constant time on average. */
interface Wheel {
  ends: Float64Array;
  guide: Int32Array;
}

function wheelOf(weights: readonly number[]): Wheel {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let reached = 0;
  const ends = Float64Array.from(weights, (weight) => {
    reached += weight / total;
    return reached;
  });
  ends[ends.length - 1] = Infinity;
  // Few slots hold the end of a weight, so the search that follows seldom takes a step.
  const guide = new Int32Array(Math.min(16 * weights.length, 256) + 4 * weights.length);
  for (let slot = 0, index = 0; slot < guide.length; slot++) {
    while (ends[index] <= slot / guide.length) index++;
    guide[slot] = index;
  }
  return { ends, guide };
}

function spin({ ends, guide }: Wheel, uniform: number): number {
  let index = guide[(uniform * guide.length) | 0];
  while (ends[index] <= uniform) index++;
  return index;
}

/** Picks an index by weight from a uniform number. */
export function picker(weights: readonly number[]): (uniform: number) => number {
  const wheel = wheelOf(weights);
  return (uniform) => spin(wheel, uniform);
}

/** How many uniform numbers make a year: two a step, then the draw; and with regimes, one more for each instant. */
export const uniformsPerYear = ({ steps, regimes }: Problem): number => 2 * steps + 1 + (regimes ? steps + 1 : 0);

interface Drawable {
  inflows: { volumes: readonly number[]; prices: Float64Array; wheel: Wheel }[];
  wheel: Wheel;
}

/** Steps often have the same weights. Sharing their wheels keeps them in the processor's cache. */
function wheelMaker(): typeof wheelOf {
  const made = new Map<string, Wheel>();
  return (weights) => {
    const key = weights.join();
    const wheel = made.get(key) ?? wheelOf(weights);
    made.set(key, wheel);
    return wheel;
  };
}

function drawable(blocks: readonly OutcomeBlock[], wheelFor: typeof wheelOf): Drawable {
  const total = (volumes: readonly number[]): number => volumes.reduce((sum, volume) => sum + volume, 0);
  const inflows = blocks
    .flatMap((block) => {
      const sorted = block.prices.toSorted((a, b) => a.price - b.price);
      const [prices, wheel] = [
        Float64Array.from(sorted, ({ price }) => price),
        wheelFor(sorted.map(({ weight }) => weight)),
      ];
      return block.inflows.map(({ volumes, weight }) => ({ volumes, weight, prices, wheel }));
    })
    .sort((a, b) => total(a.volumes) - total(b.volumes));
  return { inflows, wheel: wheelFor(inflows.map(({ weight }) => weight)) };
}

/** By step, a number above all of a scenario's `outcomes`. */
export const outcomeCounts = ({ outcomes, regimes }: Problem): number[] =>
  outcomes.map(
    (blocks) =>
      (regimes?.names.length ?? 1) ** 2 *
      blocks.reduce((sum, { inflows }) => sum + inflows.length, 0) *
      blocks.reduce((most, { prices }) => Math.max(most, prices.length), 0),
  );

/** Draws a year step by step. Small numbers give dry and cheap outcomes. */
export interface Drawer {
  /** What has been drawn. Drawing a step again overwrites it. */
  scenario: Scenario;
  /** The regime before the first step. */
  begin(uniform: number): number;
  /** Reads `perStep` numbers from `at`: for the regime if there are any, the inflows, and the price. Gives the regime. */
  draw(step: number, previous: number, uniforms: Float64Array, at: number): number;
  perStep: number;
}

export function createDrawer(problem: Problem): Drawer {
  const { outcomes, regimes } = problem;
  const wheelFor = wheelMaker();
  const steps = outcomes.map((blocks) =>
    (regimes?.names ?? [""]).map((_, index) =>
      drawable(
        blocks.filter(({ regime = 0 }) => regime === index),
        wheelFor,
      ),
    ),
  );
  const pickNext = regimes?.transitions.map((rows) => rows.map(picker));
  const count = steps[0].length;
  const picked = steps.map(() => 0);
  const known: (number | undefined)[] = [];
  const [volumes, prices]: [Scenario["inflows"], number[]] = [[], []];
  const scenario: Scenario = {
    inflows: volumes,
    prices,
    outcomes: picked,
    regimes: regimes && known,
    lastRegime: undefined,
    draw: 0,
  };
  return {
    scenario,
    perStep: regimes ? 3 : 2,
    begin: picker(regimes?.initial ?? [1]),
    draw(step, previous, uniforms, at) {
      let used = at;
      let regime = previous;
      if (pickNext) {
        regime = pickNext[step][previous](uniforms[used++]);
        known[step] = knownRegime(problem, previous, regime);
        scenario.lastRegime = regime;
      }
      const { inflows, wheel } = steps[step][regime];
      const inflow = spin(wheel, uniforms[used]);
      const outcome = inflows[inflow];
      const price = spin(outcome.wheel, uniforms[used + 1]);
      volumes[step] = outcome.volumes;
      prices[step] = outcome.prices[price];
      picked[step] = ((price * inflows.length + inflow) * count + regime) * count + previous;
      return regime;
    },
  };
}

/** Turns uniform numbers into a year, which the next call overwrites. */
export function scenarioMaker(problem: Problem): (fill: Fill) => Scenario {
  const { steps, regimes } = problem;
  const { scenario, perStep, begin, draw } = createDrawer(problem);
  const uniforms = new Float64Array(uniformsPerYear(problem));
  return (fill) => {
    fill(uniforms);
    let used = 0;
    let regime = regimes ? begin(uniforms[used++]) : 0;
    for (let step = 0; step < steps; step++, used += perStep) regime = draw(step, regime, uniforms, used);
    scenario.draw = uniforms[used];
    return scenario;
  };
}

/** A Latin hypercube: over `years` years, each of a year's numbers falls once into each of `years` equal slices. */
export function stratified(random: Random, years: number, perYear: number): Random {
  const uniforms = new Float64Array(years * perYear);
  for (let column = 0; column < perYear; column++) {
    for (let year = 0; year < years; year++) {
      const other = Math.floor(random() * (year + 1));
      uniforms[year * perYear + column] = uniforms[other * perYear + column];
      uniforms[other * perYear + column] = (year + random()) / years;
    }
  }
  let next = 0;
  return () => uniforms[next++];
}
