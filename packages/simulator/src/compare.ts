import { HeadraceError, type Policy, type Problem } from "@headrace/core";
import { type Estimate, Moments } from "./moments";
import { type SamplingOptions, sample } from "./sampling";
import { yearPlayer } from "./year";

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
    /** Every policy is judged by the constraints of the first that has any. */
    constraints: (Paired & { name: string })[];
  }[];
  warnings: string[];
}

const shapeOf = ({ steps, dams }: Problem): string =>
  `${steps} steps and the dams ${dams.map(({ name }) => name).join(", ")}`;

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
    const differs = (part: "outcomes" | "dams"): boolean =>
      JSON.stringify(problem[part]) !== JSON.stringify(first[part]);
    return [
      ...(differs("outcomes")
        ? [`Policy ${index + 2} was solved for other inflows or prices. It is played on those of the first.`]
        : []),
      ...(differs("dams")
        ? [`Policy ${index + 2} has other bounds or costs than the first. Each is played on its own dams.`]
        : []),
    ];
  });
  const constraints = [first, ...others].find((problem) => problem.constraints.length > 0)?.constraints ?? [];
  const players = policies.map((policy) => yearPlayer(policy, constraints));
  const tallies = policies.map(() =>
    Array.from({ length: 2 + constraints.length }, () => ({ own: new Moments(), paired: new Moments() })),
  );
  const ahead = policies.map(() => 0);

  const drawn = await sample(first, options, (scenario) => {
    const figures = players.map((play) => {
      const { gain, steps, held } = play(scenario);
      let spill = 0;
      for (const { dams } of steps) for (const dam of dams) spill += dam.spill;
      return [gain, spill, ...held.map(Number)];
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
      const [gain, spill, ...held] = tally.map(
        ({ own, paired }): Paired => ({ ...own.estimate, difference: paired.estimate }),
      );
      return {
        gain,
        ahead: ahead[policy] / drawn.scenarios,
        spill,
        constraints: held.map((each, index) => ({ name: constraints[index].name, ...each })),
      };
    }),
    warnings,
  };
}
