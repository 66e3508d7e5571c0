// Follows the automata on true numbers, and places each true state among the tabulated ones around it.
import { keyOf, lastInstant } from "../../model/constraint";
import type { Step } from "../../model/state";
import { idleStep } from "../../step/balance";
import type { EdgeFinder } from "./edge-finder";
import { numbersIn, shapeOf } from "./numbers";
import { type AutomatonTable, endures, HELD, MISSED } from "./tabulate";
import { type Edge, tollOf, type Watch } from "./watch";

/** What the automata truly remember. */
export interface Track {
  /** By automaton; null once it is settled. */
  readonly states: readonly unknown[];
  /** By how much its numbers exceed those of its standing, where they differ. */
  readonly drifts: readonly number[];
}

/** A true step. Its worth is that of `edge`, moved by each share of the way towards that of another edge. */
export interface Passage extends Track {
  /** With the true toll. */
  edge: Edge;
  others: [edge: Edge, share: number][];
}

export interface Tracker {
  /** That of a tabulated standing. */
  trackOf(instant: number, standing: number): Track;
  pass(step: number, standing: number, track: Track, seen: Step): Passage;
}

interface Entry {
  numbers: number[];
  code: number;
}

/** A state lies `share` of the way from that of `code` to that of `other`. */
interface Place {
  code: number;
  other: number;
  share: number;
  drift: number;
}

/** A number that differs at all outweighs any distance, so that counts are matched exactly. */
const MISMATCH = 1e6;

function entriesOf({ states, codes }: AutomatonTable, instant: number): Map<string, Entry[]> {
  const byShape = new Map<string, Entry[]>();
  for (const state of states[instant]) {
    const shape = shapeOf(state, []);
    if (!byShape.has(shape)) byShape.set(shape, []);
    byShape.get(shape)?.push({ numbers: numbersIn(state), code: codes[instant].get(keyOf(state)) ?? MISSED });
  }
  for (const alike of byShape.values()) alike.sort((a, b) => a.numbers[0] - b.numbers[0]);
  return byShape;
}

function distance(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let slot = 0; slot < a.length; slot++) if (a[slot] !== b[slot]) sum += MISMATCH + Math.abs(a[slot] - b[slot]);
  return sum;
}

/** Of entries that ascend by their only number, the two around a value. */
function around(entries: readonly Entry[], value: number): readonly Entry[] {
  let low = 0;
  for (let high = entries.length - 1; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (entries[middle].numbers[0] < value) low = middle;
    else high = middle;
  }
  return entries.length > 1 ? [entries[low], entries[low + 1]] : entries;
}

function placeAmong(entries: readonly Entry[], numbers: readonly number[]): Place {
  let near = entries[0];
  for (let index = 0, least = Infinity; index < entries.length; index++) {
    const apart = distance(entries[index].numbers, numbers);
    if (apart >= least) continue;
    near = entries[index];
    least = apart;
  }
  let slot = 0;
  for (let each = 1; each < numbers.length; each++)
    if (Math.abs(numbers[each] - near.numbers[each]) > Math.abs(numbers[slot] - near.numbers[slot])) slot = each;
  const drift = numbers[slot] - near.numbers[slot];
  let far: Entry | undefined;
  for (let index = 0, least = 2 * MISMATCH; index < entries.length; index++) {
    if ((entries[index].numbers[slot] - numbers[slot]) * drift <= 0) continue;
    const apart = distance(entries[index].numbers, near.numbers);
    if (apart >= least) continue;
    far = entries[index];
    least = apart;
  }
  if (!far) return { code: near.code, other: near.code, share: 0, drift };
  const share = drift / (far.numbers[slot] - near.numbers[slot]);
  // A verdict that is certain on one side only is still open.
  return near.code < 0 && far.code >= 0
    ? { code: far.code, other: near.code, share: 1 - share, drift: numbers[slot] - far.numbers[slot] }
    : { code: near.code, other: far.code, share, drift };
}

/** `nearest` serves for a true state that is like none in the tables. `halved` steps are a release and then an inflow. */
export function createTracker(watch: Watch, nearest: EdgeFinder, halved: boolean): Tracker {
  const { tables, standings } = watch;
  const lasts = tables.map(({ constraint }) => lastInstant(constraint));
  const entries = tables.map((): Map<string, Entry[]>[] => []);

  function placeOf(part: number, instant: number, state: unknown): Place | undefined {
    entries[part][instant] ??= entriesOf(tables[part], instant);
    const numbers: number[] = [];
    const alike = entries[part][instant].get(shapeOf(state, numbers));
    return alike && placeAmong(numbers.length === 1 ? around(alike, numbers[0]) : alike, numbers);
  }

  /** Whether a release has missed a rule, which is only judged once the inflow has come. Its neighbours may not have. */
  function isDoomed(part: number, instant: number, state: unknown, { storage }: Step): boolean {
    const { constraint, codes } = tables[part];
    const next = constraint.automaton.next(state, idleStep(instant + 1, storage));
    if (instant + 1 === lasts[part]) return !constraint.automaton.holds(next);
    return codes[instant + 1].get(keyOf(next)) === MISSED;
  }

  const trackOf: Tracker["trackOf"] = (instant, standing) => ({
    states: standings[instant][standing].parts.map((code, part) =>
      code < 0 ? null : tables[part].states[instant][code],
    ),
    drifts: [],
  });

  function pass(step: number, standing: number, track: Track, seen: Step): Passage {
    const { parts } = standings[step][standing];
    const states: unknown[] = [];
    const codes: number[] = [];
    const places: { part: number; place: Place }[] = [];
    let placed = true;
    for (let part = 0; part < parts.length; part++) {
      const { automaton } = tables[part].constraint;
      const state = parts[part] < 0 ? null : automaton.next(track.states[part], seen);
      let code: number | undefined = HELD;
      if (parts[part] >= 0 && step + 1 === lasts[part]) code = automaton.holds(state) ? HELD : MISSED;
      else if (parts[part] >= 0) code = tables[part].codes[step + 1].get(keyOf(state));
      if (
        code === undefined &&
        halved &&
        step % 2 === 0 &&
        !endures(tables[part].constraint) &&
        isDoomed(part, step + 1, state, seen)
      )
        code = MISSED;
      if (code === undefined) {
        const place = placeOf(part, step + 1, state);
        if (place) places.push({ part, place });
        else placed = false;
        code = place?.code ?? 0;
      }
      codes.push(code);
      states.push(state);
    }
    const found = placed ? watch.edgeTo(step, standing, codes) : undefined;
    let edge = found ?? nearest(step, standing, seen);
    const others: Passage["others"] = [];
    const drifts: number[] = [];
    for (const { part, place } of places) {
      const { code, other, share, drift } = place;
      drifts.push(drift);
      codes[part] = other;
      const beside = found && share > 0 && watch.edgeTo(step, standing, codes);
      codes[part] = code;
      if (beside) others.push([beside, share]);
    }
    if (watch.tolled[step]) {
      const missOf = (part: number): number =>
        parts[part] < 0 ? 0 : (tables[part].constraint.automaton.miss?.(track.states[part], seen) ?? 0);
      edge = { ...edge, ...tollOf(tables, missOf) };
    }
    const later = standings[step + 1][edge.to].parts;
    for (let part = 0; part < later.length; part++) if (later[part] < 0) states[part] = null;
    return { edge, others, states, drifts };
  }

  return { trackOf, pass };
}
