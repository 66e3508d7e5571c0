import { HeadraceError, type Options, type Plugin, type Registry } from "@headrace/core";
import fc, { type Arbitrary } from "fast-check";
import { about, Breach, report } from "./rules";
import { admit } from "./shape";
import { Refusal } from "./solution";
import { solverTrials } from "./solver-trials";
import type { Trial } from "./trial";
import { trialsOf } from "./trials";

export interface CheckOptions {
  /** As a study gives them: one set, a list of sets that are each checked, or an arbitrary. Volumes run from 0 to 6 hm3. */
  options?: Options | readonly Options[] | Arbitrary<Options>;
  /** Studies for each set of options; 20 by default. A solver gets a quarter as many more for each feature. */
  runs?: number;
  /** The same seed gives the same studies; 1 by default. */
  seed?: number;
  /** Plugins that this one needs, besides the standard ones. */
  plugins?: readonly Plugin[];
}

/** Studies tried in making a counter-example smaller. One that passes goes through every check, so it takes longer. */
const MOST_SHRINKS = { tried: 250, passed: 40 };

/** A trial gives up after this many refusals for each run. */
const REFUSALS_PER_RUN = 10;

/** By its methods, since the caller may have a copy of fast-check of their own. */
const isArbitrary = (options: object): options is Arbitrary<Options> =>
  "generate" in options && typeof options.generate === "function";

function optionSets(options: NonNullable<CheckOptions["options"]>): Arbitrary<Options>[] {
  if (isArbitrary(options)) return [options];
  return [options].flat().map((set) => fc.constant(set as Options));
}

async function runTrial(trial: Trial, registry: Registry, runs: number, seed: number): Promise<void> {
  let passed = 0;
  const shrinks = { tried: 0, passed: 0 };
  let breach: Breach | undefined;
  let refusal: Breach | undefined;
  const property = fc.asyncProperty(trial.studies, async (study) => {
    if (breach && (++shrinks.tried > MOST_SHRINKS.tried || shrinks.passed >= MOST_SHRINKS.passed)) return true;
    try {
      await about(study, () => trial.check(study, registry));
      if (breach) shrinks.passed++;
      else passed++;
      return true;
    } catch (error) {
      if (error instanceof Refusal) refusal ??= error;
      fc.pre(!(error instanceof Refusal));
      breach = error as Breach;
      return false;
    }
  });
  const numRuns = Math.ceil(runs * trial.share);
  await fc.check(property, { seed, numRuns, maxSkipsPerRun: REFUSALS_PER_RUN });
  if (breach) throw breach;
  if (passed === 0 && refusal) {
    refusal.message = `Every study with ${trial.subject} was refused. ${refusal.message}`;
    throw refusal;
  }
}

/**
 * The conformance suite, for a plugin of any kind. It puts the plugin in small random studies, solves them, and compares
 * with brute force. It rejects with the rule that was broken, and the smallest study found that shows it.
 */
export async function checkPlugin(
  plugin: Plugin,
  { options = {}, runs = 20, seed = 1, plugins }: CheckOptions = {},
): Promise<void> {
  const sets = optionSets(options);
  if (!(Number.isInteger(runs) && runs >= 1))
    throw new HeadraceError("invalid", `\`runs\` is ${runs}. Give a whole number, 1 or more.`);
  if (sets.length === 0)
    throw new HeadraceError("invalid", "`options` is an empty list. Give one set or more, or leave it out.");
  try {
    const registry = admit(plugin, plugins);
    for (const [index, set] of sets.entries()) {
      const trials = plugin.kind === "solver" ? solverTrials(plugin, set) : trialsOf(plugin, set);
      for (const [place, trial] of trials.entries())
        await runTrial(trial, registry, runs, seed + 1000 * (index * trials.length + place));
    }
  } catch (error) {
    if (!(error instanceof Breach)) throw error;
    throw report(
      plugin,
      error,
      error instanceof Refusal ? "One of them" : `The smallest study found, with seed ${seed}`,
    );
  }
}
