import type { Crew, JobMaker } from "./crew";
import type { Feature } from "./features";
import type { PartPlugin } from "./kinds";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";
import type { Policy, PolicyData } from "./policy";
import type { Problem } from "./problem";

export interface Progress {
  /** What is being done, such as "sweep 3". */
  task: string;
  /** The share of that task that is done. */
  fraction: number;
}

/** How a caller follows long work, and stops it. A stopped call rejects with the signal's reason. */
export interface RunControl {
  onProgress?(progress: Progress): void;
  signal?: AbortSignal;
  /** Other threads to share large work with. */
  crew?: Crew;
}

/** Await this between pieces of long work. It reports progress, and throws once the caller has aborted. */
export type Checkpoint = (task: string, fraction: number) => Promise<void> | undefined;

export interface ConstraintResult {
  /** That of the policy returned. */
  probability: number;
  /** Of `probability`; 0 when it is exact. */
  standardError: number;
  /** The objective lost for each further unit of required probability. */
  multiplier: number;
  /** How far the bound rises when this constraint's probability is no longer required. */
  cost?: number;
}

export interface Iteration {
  multipliers: readonly number[];
  /** The best bound so far; absent while the solver only looks for a policy that meets the constraints. */
  bound?: number;
  objective?: number;
  probabilities?: readonly number[];
  /** In a decomposition: the root mean square, in hm3, of what is bought less what is sent on each link and step. */
  residual?: number;
}

/** An objective other than the problem's criterion. */
export interface Goal {
  /** Such as "Chance of 100,000 or more". */
  label: string;
  unit: "gain" | "probability";
  /** The objective is a lower bound on the policy's value, rather than that value. */
  atLeast: boolean;
}

/** The storages that a policy aims to stay between at an instant, in hm3. */
export interface RulePoint {
  dam: string;
  instant: number;
  min: number;
  max: number;
}

/**
 * The policies that a bound holds for. "true-volumes": all of them. "grid": those whose releases and volumes are
 * multiples of the grid. "none": the figure is not proved to be a bound.
 */
export type BoundFor = "true-volumes" | "grid" | "none";

export interface SolverResult<Data extends PolicyData = PolicyData> {
  /** All that `restore` needs, besides the problem. */
  policy: Data;
  /** The criterion's value for the policy returned. */
  objective: number;
  /** Of `objective`; 0 when it is exact. */
  standardError: number;
  expectedGain: number;
  /** No policy that meets the constraints does better, among those that `boundFor` names. */
  bound: number;
  /** "grid" if it is left out. */
  boundFor?: BoundFor;
  /** The multipliers and the water values only steer the policy: they are estimates, and not slopes of the bound. */
  approximate?: boolean;
  /** Whole sentences on how to get a better result, which are shown with it. */
  advice?: readonly string[];
  /** Backward sweeps. */
  iterations: number;
  constraints: readonly ConstraintResult[];
  /** The policies of a lottery, each with its chance. */
  lottery?: readonly { weight: number; objective: number; probabilities: readonly number[] }[];
  goal?: Goal;
  /** In a decomposition: the plugin that says what the prices depend on. */
  information?: string;
  ruleCurves?: readonly RulePoint[];
  history?: readonly Iteration[];
  kernel?: "simd" | "plain";
  warnings?: readonly string[];
}

export interface SolverHints<Data extends PolicyData = PolicyData> {
  /** The data of an earlier policy of this solver, given only if its plugin has `startsWarm`. */
  start?: Data;
  /** Only the policy's `worth` will be read, so its figures need not be measured. */
  draft?: boolean;
  crew?: Crew;
}

export interface Solver<Data extends PolicyData = PolicyData> {
  solve(problem: Problem, checkpoint: Checkpoint, hints?: SolverHints<Data>): Promise<SolverResult<Data>>;
  /** Makes the policy from its data, after a solve and after loading a file alike. */
  restore(problem: Problem, data: Data): Policy;
  /**
   * Throws a `HeadraceError` if the problem is beyond this solver's limits. It must answer quickly.
   * When `choosing` a solver for a study that names none, it may also refuse what another would do much faster.
   */
  check?(problem: Problem, choosing?: boolean): void;
  /**
   * Whether some policy meets the constraints, found with as little work as can be. After an "infeasible" error it is
   * asked about shorter seasons and finer grids, to tell the user where the trouble starts and what cures it.
   */
  reaches?(problem: Problem, checkpoint: Checkpoint): Promise<boolean>;
  /** By name, the work that `solve` shares with a crew. */
  jobs?: Readonly<Record<string, JobMaker>>;
}

export type Plugin = PartPlugin | SolverPlugin;
export type PluginKind = Plugin["kind"];
export type PluginOf<Kind extends PluginKind> = Extract<Plugin, { kind: Kind }>;

/** A fixed set of plugins. To add to one, make another from its `plugins` and yours. */
export interface Registry {
  readonly plugins: readonly Plugin[];
  /** Those that gave way to another of the same name. */
  readonly shadowed?: readonly Plugin[];
  list<Kind extends PluginKind>(kind: Kind): PluginOf<Kind>[];
  find<Kind extends PluginKind>(kind: Kind, name: string): PluginOf<Kind> | undefined;
}

export interface SolverContext extends PluginContext {
  /** For a solver that has plugins of its own. */
  registry: Registry;
}

interface Capable {
  /** A problem with any other feature is refused before it reaches the solver. */
  supports: readonly Feature[];
  /** May be chosen for a study that names no solver. The first such that the problem fits is taken. */
  automatic?: boolean;
  /** Makes no use of the grid. An automatic one is tried first on a valley, unless that states a grid and lies on it. */
  gridless?: boolean;
  /** Makes no use of the constraints' `probability`, so a study may leave it out. */
  ignoresProbabilities?: boolean;
  /** Can start from an earlier policy. */
  startsWarm?: boolean;
}

export interface SolverPlugin extends PluginHead<"solver">, Capable {
  create(options: Options, context: SolverContext): Solver;
}

export function defineSolver<const Schema extends OptionsSchema, Data extends PolicyData, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & Capable & { create(options: NoInfer<Given>, context: SolverContext): Solver<Data> },
): SolverPlugin {
  return stamp("solver", spec);
}
