import { HeadraceError, type Policy, type Problem } from "@headrace/core";
import { type Estimate, Moments } from "./moments";
import { type SamplingOptions, sample, samplingOf } from "./sampling";
import { BLOCK_YEARS, streams } from "./scenarios";
import { tellerOf } from "./telling";
import { energyOf, yearPlayer } from "./year";

/** `difference` is from the first policy, year by year, so luck that both share is not in its error. */
export type Paired = Estimate & { difference: Estimate };

export interface Comparison {
  scenarios: number;
  seed: number;
  policies: {
    gain: Paired;
    /** The share of years in which it earns more than the first policy. */
    ahead: number;
    /** Over the year and all dams, in hm3. */
    spill: Paired;
    /** Over the year, in MWh: that of all dams and links, less what pumps use. */
    energy: Paired;
    /** Every policy is judged by the constraints of the first that has any. */
    constraints: (Paired & { name: string })[];
  }[];
  warnings: string[];
}

const shapeOf = ({ steps, dams }: Problem): string =>
  `${steps} steps and the dams ${dams.map(({ name }) => name).join(", ")}`;

const blocksIn = ({ blocks, outcomes }: Problem): string =>
  JSON.stringify(outcomes.map((_, step) => blocks?.(step, 1)));

const startOf = ({ firstStep }: Problem): string =>
  firstStep ? `from step ${firstStep} (its study's \`today\`)` : "the whole year";

/** Plays several policies on the same years, drawn from the first one's inflows and prices. */
export async function compare(policies: readonly Policy[], options: SamplingOptions = {}): Promise<Comparison> {
  if (policies.length < 2) throw new HeadraceError("invalid", "A comparison needs two policies or more.");
  const [first, ...others] = policies.map(({ problem }) => problem);
  const warnings = others.flatMap((problem, index) => {
    if (shapeOf(problem) !== shapeOf(first)) {
      throw new HeadraceError(
        "invalid",
        `Policy ${index + 2} has ${shapeOf(problem)}, but the first has ${shapeOf(first)}. Compare policies for the same river and year.`,
      );
    }
    if (startOf(problem) !== startOf(first)) {
      throw new HeadraceError(
        "invalid",
        `Policy ${index + 2} plans ${startOf(problem)}, but the first plans ${startOf(first)}, so their gains cover different steps. Solve both with the same \`today\`, or both without it.`,
      );
    }
    const differs = (part: keyof Problem): boolean => JSON.stringify(problem[part]) !== JSON.stringify(first[part]);
    return [
      ...(differs("outcomes") || differs("regimes")
        ? [`Policy ${index + 2} was solved for other inflows or prices. It is played on those of the first.`]
        : []),
      ...(differs("dams") || differs("links")
        ? [`Policy ${index + 2} has other bounds or costs than the first. Each is played on its own dams.`]
        : []),
      ...(differs("market") || blocksIn(problem) !== blocksIn(first)
        ? [`Policy ${index + 2} has another market or other price blocks than the first. Each sells in its own.`]
        : []),
      ...(differs("discounts") || differs("endless")
        ? [`Policy ${index + 2} has another discount or horizon than the first, so their gains are not counted alike.`]
        : []),
    ];
  });
  const constraints = [first, ...others].find((problem) => problem.constraints.length > 0)?.constraints ?? [];
  const tellers = policies.map(({ problem }, index) => tellerOf(first, problem, index + 1));
  const { seed, scenarios } = samplingOf(options);
  // The first stream that the years themselves do not use.
  const random = streams(seed, Math.ceil(scenarios / BLOCK_YEARS)).next().value;
  for (const policy of policies) await policy.prepare?.();
  const players = policies.map((policy) => yearPlayer(policy, constraints));
  const tallies = policies.map(() =>
    Array.from({ length: 3 + constraints.length }, () => ({ own: new Moments(), paired: new Moments() })),
  );
  const ahead = policies.map(() => 0);

  const drawn = await sample(first, options, (scenario) => {
    const uniform = random();
    const figures = players.map((play, policy) => {
      const { gain, steps, held } = play(tellers[policy](scenario, uniform));
      let [spill, energy] = [0, 0];
      for (const step of steps) energy += energyOf(step);
      for (const { dams } of steps) for (const dam of dams) spill += dam.spill;
      return [gain, spill, energy, ...held.map(Number)];
    });
    figures.forEach((values, policy) => {
      if (values[0] > figures[0][0]) ahead[policy]++;
      for (const [index, { own, paired }] of tallies[policy].entries()) {
        own.add(values[index]);
        paired.add(values[index] - figures[0][index]);
      }
    });
  });

  return {
    ...drawn,
    policies: tallies.map((tally, policy) => {
      const [gain, spill, energy, ...held] = tally.map(
        ({ own, paired }): Paired => ({ ...own.estimate, difference: paired.estimate }),
      );
      return {
        gain,
        ahead: ahead[policy] / drawn.scenarios,
        spill,
        energy,
        constraints: held.map((each, index) => ({ name: constraints[index].name, ...each })),
      };
    }),
    warnings,
  };
}
