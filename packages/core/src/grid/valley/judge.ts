// One dam's rules as a policy meets them, on true volumes and on the true numbers that they remember.
import type { Problem } from "../../contracts/problem";
import type { Step } from "../../model/state";
import { FIELD } from "../../step/lazy-step";
import { rememberingRules } from "../automata/remembering";
import { endures, type Reads } from "../automata/tabulate";
import { createTracker, type Passage, type Track } from "../automata/tracker";
import type { Edge } from "../automata/watch";
import { isOnGrid } from "../lattice";
import type { DamTables } from "./dam";

/** The rules in one step, given the year so far. */
export interface Judge {
  /** The edge of every step, if they all have the same. */
  only?: Edge;
  /** With the track that follows, where one is kept. */
  pass(seen: Step): { edge: Edge; track?: Track };
  /** With the edges that its true state lies towards. */
  weigh(seen: Step): Pick<Passage, "edge" | "others">;
  /** A rule remembers a flow, so a release on the grid leads to a state that the tables have. */
  remembers: boolean;
  /** By how much a step misses each rule whose limits are worth releasing up to exactly. */
  misses(): ((seen: Step) => number)[];
  /** The study's volumes and what the rules remember are all on the grid. */
  tabulated: boolean;
}

export type Judges = (step: number, standing: number, track?: Track) => Judge;

const ALONE: Passage["others"] = [];

/** The one field that tells steps without a spill apart, if there is one. A decision weighs many steps that share it. */
function soleField({ flows, detail }: Reads, linear: boolean): "storage" | "release" | undefined {
  if (!flows) return "storage";
  // Only linear limits are sure to have shown all that they read.
  return linear && (detail & ~FIELD.spill) === FIELD.release ? "release" : undefined;
}

export function judgesOf(problem: Problem, { watch, edgeFor }: DamTables): Judges {
  const tracker = createTracker(watch, edgeFor, problem.whole !== undefined);
  const remembering = watch.tables.length > 0 ? rememberingRules(problem).map(({ name }) => name) : [];
  const tracked = watch.tables.map(({ constraint }) => endures(constraint) || remembering.includes(constraint.name));
  const limited = watch.tables.flatMap(({ constraint: { linear, automaton } }, part) =>
    automaton.miss && (linear || tracked[part]) ? [part] : [],
  );
  const tracks = tracked.includes(true);
  const linear = watch.tables.every(({ constraint }) => constraint.linear);
  const onGrid = isOnGrid(problem);
  const judgeAt: Judges = (step, standing, given) => {
    const track = given ?? (tracks || limited.length > 0 ? tracker.trackOf(step, standing) : undefined);
    const follows = tracks ? track : undefined;
    const { parts } = watch.standings[step][standing];
    const field = soleField(watch.reads[step], linear);
    let known: Map<number, Passage> | undefined;
    return {
      only: watch.edges[step].length === 1 && !watch.tolled[step] ? watch.edges[step][0] : undefined,
      pass(seen) {
        if (!follows) return { edge: edgeFor(step, standing, seen) };
        const { edge, states, drifts } = tracker.pass(step, standing, follows, seen);
        return { edge, track: { states, drifts } };
      },
      weigh(seen) {
        if (!follows) return { edge: edgeFor(step, standing, seen), others: ALONE };
        if (!field || seen.spill > 0) return tracker.pass(step, standing, follows, seen);
        known ??= new Map();
        const passage = known.get(seen[field]) ?? tracker.pass(step, standing, follows, seen);
        known.set(seen[field], passage);
        return passage;
      },
      remembers:
        tracks && parts.some((code, part) => code >= 0 && remembering.includes(watch.tables[part].constraint.name)),
      misses: () =>
        limited
          .filter((part) => parts[part] >= 0)
          .map((part) => (seen) => watch.tables[part].constraint.automaton.miss?.(track?.states[part], seen) ?? 0),
      tabulated: onGrid && !track?.drifts.length,
    };
  };
  if (watch.tables.length > 0) return judgeAt;
  const unwatched = watch.edges.map((_, step) => judgeAt(step, 0));
  return (step) => unwatched[step];
}

/** Rounds of the secant method. One is enough for a linear limit, but for rounding. */
const ROUNDS = 3;

/** The first step of the search, as a share of the range. */
const PROBE = 1e-3;

/** The release between `from` and `to` at which a miss that falls from `from` comes to 0, if there is one. */
export function meetingPoint(missAt: (release: number) => number, from: number, to: number): number | undefined {
  const first = from === to ? 0 : missAt(from);
  if (first === 0) return undefined;
  const at = (share: number): number => from + share * (to - from);
  let [share, miss] = [PROBE, missAt(at(PROBE))];
  for (let round = 0; round < ROUNDS && miss > 0; round++) {
    if (miss >= first) return undefined;
    // Stopping short at first gives the secant a long base, on the side where there still is a miss to measure.
    share *= ((round === 0 ? 0.9 : 1) * first) / (first - miss);
    if (share >= 1) return undefined;
    miss = missAt(at(share));
  }
  return at(share);
}
