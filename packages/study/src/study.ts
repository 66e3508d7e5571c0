import {
  type ConfiguredSolver,
  type Dam,
  defaultGrid,
  type Fault,
  HeadraceError,
  type Problem,
  type Registry,
  type SolverPlugin,
} from "@headrace/core";
import { fittingGrid, rehearse } from "@headrace/core/tables";
import { buildBlocks } from "./build/blocks";
import { buildClock } from "./build/clock";
import { buildConstraints } from "./build/constraints";
import { buildCriterion } from "./build/criterion";
import { buildDams } from "./build/dams";
import { warnOfDoubts } from "./build/doubts";
import { problemFromToday } from "./build/from-today";
import { buildHorizon } from "./build/horizon";
import { buildLinks } from "./build/links";
import { buildMarket } from "./build/market";
import { readOptionUnits } from "./build/option-units";
import { scaleWarnings } from "./build/scale";
import { type Choice, candidateSolvers, chooseSolver, configure } from "./build/solver";
import { readToday } from "./build/today";
import { buildUncertainty, type Uncertainty } from "./build/uncertainty";
import { isRecord, type StudyDefinition, type Use } from "./definition";
import { Faults } from "./faults";
import type { HistoricalYear } from "./records/history";
import { validateShape } from "./schema/validate";
import { unshared } from "./source/overrides";
import { readSource, type Source, type SourceOptions } from "./source/source";

const MOST_FAULTS = 40;

/** A study that has passed every check. */
export interface Study {
  /** With its grid and solver written out. */
  readonly definition: StudyDefinition;
  readonly problem: Problem;
  readonly solver: ConfiguredSolver;
  readonly registry: Registry;
  /** What the study left to Headrace. */
  readonly chosen: readonly ("grid" | "solver")[];
  /** What is allowed but doubtful, such as gaps in a record. */
  readonly warnings: readonly string[];
  /** The complete years of the inflow records, oldest first. */
  readonly history?: readonly HistoricalYear[];
  /** Adds the file and line of a fault's path. */
  locate(fault: Fault): Fault;
}

const studies = new WeakMap<Problem, Study>();

/** How the solver of a study that names none was chosen. */
type Chosen = Choice & { candidates: readonly SolverPlugin[]; given: Partial<Use> };
const choices = new WeakMap<Problem, Chosen>();
export const choiceOf = ({ problem }: Study): Chosen | undefined => choices.get(problem);

function report({ list }: Faults, { locate }: Source): HeadraceError {
  // A table that serves every regime or step is found at fault in each.
  const distinct = new Map(list.map((fault) => [fault.message, fault]));
  const faults = [...distinct.values()].map(locate).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const rest = faults.length > MOST_FAULTS ? [{ message: `... and ${faults.length - MOST_FAULTS} more.` }] : [];
  return new HeadraceError("invalid", [...faults.slice(0, MOST_FAULTS), ...rest]);
}

interface Groundwork extends Pick<Problem, "tablesFromFloor" | "everyState"> {
  /** What reading the records has found already. */
  faults?: Faults;
  fitted?: Uncertainty;
}

export function buildStudy(
  source: Source,
  registry: Registry,
  { faults = new Faults(), fitted, tablesFromFloor, everyState }: Groundwork = {},
): Study {
  const definition = source.data as StudyDefinition;
  const given = isRecord(source.data) ? (definition.solver ?? {}) : undefined;
  const automatic = isRecord(given) && given.use === undefined;
  const candidates = automatic ? candidateSolvers(given, registry) : [];
  // The options of an unnamed solver are checked as those of the first that it may be.
  if (automatic && definition.solver && candidates.length > 0)
    definition.solver = { ...given, use: candidates[0].name };
  readOptionUnits(definition, registry, faults);
  validateShape(definition, registry, faults);
  for (const { kind, name } of registry.shadowed ?? [])
    faults.warnings.push(
      `The loaded ${kind} plugin "${name}" takes the place of the built-in one of that name. Rename it to have both.`,
    );
  if (!faults.isPresent()) throw report(faults, source);

  const named =
    !automatic && faults.isSound("solver", "use") ? registry.find("solver", definition.solver?.use ?? "") : undefined;
  const probabilityOptional = named ? Boolean(named.ignoresProbabilities) : !automatic;
  const clock = buildClock(definition, faults);
  const dams = buildDams(definition, clock, registry, faults);
  const today = readToday(definition, clock, dams, faults);
  const { uncertainty, history } =
    (clock && buildUncertainty({ definition, clock, registry }, today, faults, fitted)) ?? {};
  const prices = uncertainty?.outcomes.flat().flatMap((block) => block.prices) ?? [];
  const lowestPrice = definition.market ? 0 : prices.reduce((least, { price }) => Math.min(least, price), Infinity);
  const links = buildLinks(definition, clock, prices.length > 0 ? lowestPrice : 0, faults);
  const blocks =
    clock &&
    uncertainty &&
    faults.isSound("prices", "blocks") &&
    faults.attempt(() => buildBlocks(definition, clock, today?.step ?? 0));
  const market = clock && faults.isSound("market") && faults.attempt(() => buildMarket(definition, clock, registry));
  const horizon = buildHorizon(definition, registry, faults);
  const constraints = buildConstraints(definition, dams, { clock, registry, probabilityOptional }, faults);
  const criterion = faults.isSound("criterion")
    ? faults.attempt(() => buildCriterion(definition, registry, constraints))
    : undefined;
  let solver =
    named && faults.isSound("solver")
      ? faults.attempt(() => configure(named, definition.solver ?? {}, registry))
      : undefined;
  if (faults.list.length > 0 || !criterion || !uncertainty) throw report(faults, source);

  const year = {
    name: definition.name ?? "Study",
    steps: definition.steps,
    dams: dams as Dam[],
    ...(definition.calendar && { calendar: definition.calendar }),
    ...(links && { links }),
    ...(blocks && { blocks }),
    ...(market && { market }),
    ...uncertainty,
    ...horizon,
    ...(everyState && { everyState }),
    ...(tablesFromFloor && { tablesFromFloor }),
    constraints,
    criterion,
  };
  const parts = today ? faults.attempt(() => problemFromToday(year, today, faults)) : year;
  if (!parts) throw report(faults, source);
  rehearse(parts);
  const problem: Problem = {
    ...parts,
    grid: definition.grid ?? fittingGrid({ ...parts, grid: defaultGrid(parts) }, solver),
  };
  let choice: Choice | undefined;
  solver ??= faults.attempt(() => {
    choice = chooseSolver(problem, candidates, given ?? {}, registry, definition.grid !== undefined);
    const { plugin, use } = choice;
    definition.solver = use;
    return configure(plugin, use, registry);
  });
  if (!solver) throw report(faults, source);
  warnOfDoubts(definition, problem, registry, faults);
  const study: Study = {
    definition: { ...definition, grid: problem.grid },
    problem,
    solver,
    registry,
    chosen: [
      ...(definition.grid === undefined ? (["grid"] as const) : []),
      ...(automatic ? (["solver"] as const) : []),
    ],
    warnings: [...faults.warnings, ...(problem.firstStep ? [] : scaleWarnings(problem))],
    ...(history && { history }),
    locate: source.locate,
  };
  studies.set(problem, study);
  if (choice) choices.set(problem, { ...choice, candidates, given: given ?? {} });
  return study;
}

/** The study that a problem was built from. */
export const studyOf = (problem: Problem): Study | undefined => studies.get(problem);

/** Checks a study given as data. Every fault is reported in one `HeadraceError`. */
export function createStudy(definition: StudyDefinition, { registry }: { registry: Registry }): Study {
  return buildStudy({ data: unshared(definition), locate: (fault) => fault }, registry);
}

/** Reads and checks a study in YAML or JSON. Its `plugins` are not loaded: the registry must hold them. */
export function parseStudy(
  content: string | Uint8Array,
  { registry, ...options }: SourceOptions & { registry: Registry },
): Study {
  return buildStudy(readSource(content, options), registry);
}

/** The same study from a changed definition. With `fitted`, its outcomes are kept rather than fitted again. */
export function revised(study: Study, definition: StudyDefinition, fitted?: Uncertainty): Study {
  const made = buildStudy({ data: unshared(definition), locate: study.locate }, study.registry, { fitted });
  return { ...made, chosen: study.chosen, warnings: fitted ? study.warnings : made.warnings };
}
