// For each kind of plugin, the studies that it is put in and what must then hold.

import type { ConstraintPlugin, InformationPlugin, Options, Plugin, Problem, Registry } from "@headrace/core";
import type { DamDefinition, SolvedStudy, StudyDefinition, Use } from "@headrace/study";
import fc, { type Arbitrary } from "fast-check";
import { bruteForce, everyYear } from "../brute-force";
import { allHeld, totalGain } from "../history";
import { smallStudies } from "../small-studies";
import { levels, withDams } from "./features";
import { checkMarket } from "./market";
import { memoryTrial } from "./memory";
import { checkRepeatable, probeConstraint, probeInformation, stepsOf, storagesOf } from "./purity";
import { about, Breach, shown, slackOf } from "./rules";
import { checkBound, checkSolution, Refusal, solveIfFeasible, staysOnGrid, studyOf } from "./solution";
import type { Trial } from "./trial";

/** The same in every study, so that options can name instants and list a value for each step. */
const STEPS = 3;

const EXACT = { use: "exact", randomize: true };

const twice = (study: StudyDefinition, registry: Registry): Problem[] =>
  [study, study].map((each) => studyOf(each, registry).problem);

/** Lakes, a few with real physics, come before valleys, so that a counter-example has one dam if it can. */
function onRivers(
  constraint: Arbitrary<Use> | undefined,
  check: Trial["check"],
  complete: (studies: Arbitrary<StudyDefinition>) => Arbitrary<StudyDefinition> = (studies) => studies,
): Trial[] {
  const base = { steps: STEPS, constraint, constraints: 1 };
  const lakes = fc.oneof({ weight: 3, arbitrary: smallStudies(base) }, smallStudies({ ...base, real: true }));
  return [
    { subject: "one dam", studies: complete(lakes), share: 0.75, check },
    { subject: "a valley", studies: complete(smallStudies({ ...base, dams: 2 })), share: 0.25, check },
  ];
}

/** Solves with a built-in solver, and checks the solution. */
function solveWith(
  given: StudyDefinition,
  solver: Use,
  registry: Registry,
  more: (solved: SolvedStudy) => Promise<void> | void = (solved) => checkBound(solved, "agreement"),
): Promise<SolvedStudy | undefined> {
  const study = { ...given, solver };
  return about(study, async () => {
    const solved = await solveIfFeasible(studyOf(study, registry));
    if (!solved) return undefined;
    await checkSolution(solved);
    await more(solved);
    return solved;
  });
}

/** By duality, the exact solver's bound is the best weighted sum at its multipliers, less what they are owed. */
function checkOptimal({ summary: { bound, constraints }, study }: SolvedStudy): void {
  if (!staysOnGrid(study.problem)) return;
  const optimum = bruteForce(study.problem, (year) =>
    constraints.reduce(
      (sum, { multiplier, required }, index) => sum + multiplier * (Number(year.held[index]) - (required ?? 0)),
      totalGain(year),
    ),
  );
  if (Math.abs(bound - optimum) > slackOf(optimum))
    throw new Breach(
      "agreement",
      `The optimum of "exact" is ${shown(bound)}, and that of brute force ${shown(optimum)}.`,
    );
}

async function checkConstraint(given: StudyDefinition, registry: Registry): Promise<void> {
  const problems = twice(given, registry);
  probeConstraint(problems);
  // Asking for a share of what can be reached makes every study feasible.
  const reach = bruteForce(problems[0], (year) => Number(allHeld(year)));
  const constraints = given.constraints?.map((each) => ({
    ...each,
    probability: Math.floor(1000 * reach * (typeof each.probability === "number" ? each.probability : 1)) / 1000,
  }));
  const study = { ...given, constraints };
  const solved = await solveWith(study, EXACT, registry, checkOptimal);
  if (!solved)
    throw new Breach(
      "agreement",
      `"exact" finds it infeasible, and brute force holds it with probability ${shown(reach)}.`,
    );
  if (problems[0].constraints[0].linear) {
    // A study that this solver turns down has still been of use to the others.
    await solveWith(study, { use: "sddp", gap: 0.01 }, registry).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
    });
  }
  if (study.dams.length > 1) await solveWith(study, { use: "dadp" }, registry);
  else {
    // A gain near the mean is neither certain nor out of reach, and the fraction keeps it clear of ties.
    const gain = Math.floor(solved.summary.expectedGain) - 0.4871;
    await solveWith(study, { use: "viability", gain }, registry);
  }
}

function constraintTrials({ season, counts }: ConstraintPlugin, uses: Arbitrary<Use>): Trial[] {
  const last = counts === "steps" ? STEPS - 1 : STEPS;
  const some = fc.uniqueArray(fc.integer({ min: 0, max: last }), { minLength: 1, maxLength: STEPS });
  const placed = fc
    .tuple(uses, season === "required" ? some : fc.option(some))
    .map(([use, at]) => (season === "own" || use.at || use.during || !at ? use : { ...use, at }));
  return onRivers(placed, checkConstraint);
}

/** For a plugin that is part of the problem's physics or its appraisal, which the exact solver must get exactly. */
function optimumTrials(
  uses: Arbitrary<Use>,
  place: (study: StudyDefinition, use: Use) => StudyDefinition,
  probe: (problems: Problem[]) => void,
): Trial[] {
  return onRivers(
    undefined,
    async (study, registry) => {
      probe(twice(study, registry));
      await solveWith(study, EXACT, registry, checkOptimal);
      if (study.dams.length > 1 && !study.risk) await solveWith(study, { use: "dadp" }, registry);
    },
    (studies) => fc.tuple(studies, uses).map(([study, use]) => place(study, use)),
  );
}

function damTrials<Question>(
  uses: Arbitrary<Use>,
  changes: (use: Use) => Partial<DamDefinition>,
  questionsOf: (dam: Problem["dams"][number], instant: number) => Question[],
  ask: (dam: Problem["dams"][number], question: Question) => unknown,
): Trial[] {
  return optimumTrials(
    uses,
    (study, use) => withDams(study, changes(use)),
    (problems) => {
      const dams = problems.map((problem) => problem.dams[0]);
      for (let instant = 1; instant <= STEPS; instant++)
        checkRepeatable(dams, "It", questionsOf(dams[0], instant), ask);
    },
  );
}

function criterionTrial(uses: Arbitrary<Use>): Trial {
  const studies = fc.tuple(smallStudies({ constraint: levels(STEPS) }), uses, fc.boolean());
  return {
    subject: "these options",
    studies: studies.map(([study, criterion, required]) => ({
      ...study,
      criterion,
      constraints: study.constraints?.map((each) => ({ ...each, probability: required ? 0.55 : 0 })),
    })),
    share: 1,
    async check(study, registry) {
      const problems = twice(study, registry);
      const names = problems[0].constraints.map(({ name }, index) => ({ name, index }));
      checkRepeatable(problems, "`onMiss`", names, ({ criterion, constraints }, { index }) => [
        criterion.onMiss(constraints[index]),
        criterion.conditional ?? false,
      ]);
      const verdicts = [true, false].flatMap((holds) =>
        [0, 7, 40].map((gain) => ({ gain, held: names.map(() => holds) })),
      );
      checkRepeatable(problems, "`score` or `weight`", verdicts, ({ criterion }, { gain, held }) => [
        criterion.score?.(gain, held),
        criterion.weight?.(held),
      ]);
      if (!(await solveWith(study, EXACT, registry))) throw new Refusal("options", "The study is infeasible.");
    },
  };
}

function informationTrial(plugin: InformationPlugin, uses: Arbitrary<Use>): Trial {
  return {
    subject: "a valley",
    // A window of one dam is the only one whose policy rests on the prices.
    studies: fc
      .tuple(smallStudies({ dams: 2 }), uses)
      .map(([study, information]) => ({ ...study, solver: { use: "dadp", information, window: 1 } })),
    share: 1,
    async check(study, registry) {
      const solver = studyOf(study, registry).definition.solver as Use;
      const { use: _, ...options } = solver.information as Use;
      await solveWith(study, EXACT, registry, ({ policy }) =>
        probeInformation(
          plugin,
          policy.problem,
          everyYear(policy).map(({ steps }) => steps),
          options,
        ),
      );
      await solveWith(study, solver, registry);
    },
  };
}

export function trialsOf(plugin: Exclude<Plugin, { kind: "solver" }>, options: Arbitrary<Options>): Trial[] {
  const uses = options.map((given): Use => ({ ...given, use: plugin.name }));
  switch (plugin.kind) {
    case "constraint":
      return constraintTrials(plugin, uses);
    case "criterion":
      return [criterionTrial(uses)];
    case "information":
      return [informationTrial(plugin, uses)];
    case "memory":
      return [memoryTrial(uses)];
    case "market":
      return onRivers(undefined, checkMarket, (studies) =>
        fc.tuple(studies, uses).map(([{ solver: _, ...study }, market]) => ({ ...study, market })),
      );
    case "production":
      return damTrials(
        uses,
        (production) => ({ production }),
        stepsOf,
        (dam, step) => dam.production(step.release, step),
      );
    case "gain":
      return damTrials(
        uses,
        (gain) => ({ gains: [gain] }),
        stepsOf,
        (dam, step) => dam.gainTerm?.(step),
      );
    case "final-value":
      return damTrials(
        uses,
        (finalValue) => ({ finalValue }),
        storagesOf,
        (dam, storage) => dam.finalValue(storage),
      );
    case "evaporation":
      return damTrials(
        uses,
        // Tables know the storage before a step only up to what an almost empty lake has lost, so no head is used.
        (evaporation) => ({ evaporation, production: 2 }),
        (dam, instant) => storagesOf(dam).map((storage) => ({ storage, step: instant - 1 })),
        (dam, { storage, step }) => dam.evaporation?.(storage, step),
      );
    case "risk":
      return optimumTrials(
        uses,
        (study, risk) => ({ ...study, risk }),
        (problems) => checkRepeatable(problems, "`create`", ["the same options"], ({ risk }) => risk?.tails),
      );
  }
}
