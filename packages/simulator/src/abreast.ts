// Plays a lake's years side by side, a step at a time. Before each step the years are ranked by their state, and the
// outcomes are dealt evenly along the ranks, so that years in about the same state meet every kind of outcome between
// them. This is known as Array-RQMC. The deal starts at a random point, so each year on its own is an ordinary random
// year and means have no bias, however the years are ranked.
import type { Policy } from "@headrace/core";
import { createDrawer, type Random } from "./scenarios";
import { rulesOf, type State, type Year } from "./year";

/** From one rank to the next, the uniform numbers for the inflows and the price move on by these, modulo 1. */
const STRIDES = { inflow: (Math.sqrt(5) - 1) / 2, price: Math.SQRT2 - 1 };

/** Storages are told apart to this share of the lake. */
const LEVELS = 2 ** 16;

/** With more states of the constraints than this, years are ranked without them. */
const MOST_LABELS = 32;

/** A year under way. */
interface Runner {
  state: State;
  member: number;
  /** That of the step before. */
  regime: number;
  /** Stands for the member of the lottery and the states of the constraints. */
  label: string;
  gains: Float64Array;
}

const labelOf = (member: number, { states }: State): string => `${member} ${JSON.stringify(states)}`;

const fractionOf = (value: number): number => value - Math.floor(value);

/** Still uniform, but it goes up and down again, with no leap from the wettest outcome to the driest. */
const folded = (uniform: number): number => fractionOf(2 * Math.min(uniform, 1 - uniform));

/** Where a uniform number falls within the chance that it picks, which is uniform in turn. */
function leftOver(chances: readonly number[], uniform: number): number {
  let rest = uniform;
  for (const chance of chances) {
    if (rest < chance) return rest / chance;
    rest -= chance;
  }
  return 0;
}

/** By label, then regime, then storage. */
function ranked(runners: readonly Runner[], regimes: number, capacity: number): Runner[] {
  const labels = new Map<string, number>();
  for (const { label } of runners) if (!labels.has(label)) labels.set(label, labels.size);
  const keys = new Float64Array(runners.length);
  for (let index = 0; index < keys.length; index++) {
    const { label, regime, state } = runners[index];
    const group = (labels.size > MOST_LABELS ? 0 : (labels.get(label) ?? 0)) * regimes + regime;
    const level = Math.floor((LEVELS - 1) * Math.min(1, state.storage[0] / capacity)) || 0;
    keys[index] = (group * LEVELS + Math.max(0, level)) * keys.length + index;
  }
  keys.sort();
  return runners.map((_, rank) => runners[keys[rank] % keys.length]);
}

/** `pause` is awaited before each step. The years come without their steps. */
export function abreastPlayer(
  policy: Policy,
): (random: Random, years: number, pause: (fraction: number) => unknown) => Promise<Omit<Year, "steps">[]> {
  const { problem } = policy;
  const { starts, pickMember, play, finalValue, close } = rulesOf(policy);
  const { scenario, perStep, begin, draw } = createDrawer(problem);
  const capacity = Math.max(...problem.dams[0].storage.max);
  const uniforms = new Float64Array(perStep);
  const width = problem.steps + 1;

  function lineUp(random: Random, years: number): Runner[] {
    const [ofMember, ofRegime] = [random(), random()];
    const gains = new Float64Array(years * width);
    const labels = starts.map((state, member) => labelOf(member, state));
    return Array.from({ length: years }, (_, index) => {
      const member = pickMember((index + ofMember) / years);
      return {
        state: starts[member],
        member,
        regime: begin(fractionOf(ofRegime + index * STRIDES.inflow)),
        label: labels[member],
        gains: gains.subarray(index * width, (index + 1) * width),
      };
    });
  }

  function advance(runners: readonly Runner[], step: number, random: Random): void {
    const chances = problem.regimes?.transitions[step];
    let [ofInflow, ofPrice] = [random(), random()];
    for (const runner of runners) {
      ofInflow = fractionOf(ofInflow + STRIDES.inflow);
      ofPrice = fractionOf(ofPrice + STRIDES.price);
      // One number picks the regime and then the inflows within it, so that both are dealt evenly.
      uniforms[0] = folded(ofInflow);
      if (chances) uniforms[1] = leftOver(chances[runner.regime], uniforms[0]);
      uniforms[perStep - 1] = folded(ofPrice);
      runner.regime = draw(step, runner.regime, uniforms, 0);
      const { record, next } = play(runner.state, step, scenario);
      if (next.states !== runner.state.states) runner.label = labelOf(runner.member, next);
      runner.state = next;
      runner.gains[step] = record.gain;
    }
  }

  return async (random, years, pause) => {
    let runners = lineUp(random, years);
    for (let step = 0; step < problem.steps; step++) {
      await pause(step / problem.steps);
      runners = ranked(runners, problem.regimes?.names.length ?? 1, capacity);
      advance(runners, step, random);
    }
    return runners.map(({ state, regime, gains }) => {
      scenario.lastRegime = problem.regimes && regime;
      return close(state, [], gains, finalValue(state, scenario));
    });
  };
}
