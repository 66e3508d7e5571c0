// A plan from today keeps the year's steps and their numbers, and lets nothing happen in those that are past: no inflow,
// no release and no gain, with the lakes at today's storages and each constraint in the state that the year has left it.
// So every solver takes it as it is.
import {
  type Constraint,
  createRiver,
  type Dam,
  hasFeature,
  type Problem,
  type Regimes,
  regimeOf,
  type Sale,
  type StepRecord,
  seenBy,
} from "@headrace/core";
import { idleStep, priceRegimeCount, regimeChances } from "@headrace/core/tables";
import { followWater, pastRecord } from "@headrace/simulator/jobs";
import { type Faults, refuseAt } from "../faults";
import { sum } from "../sum";
import { volume } from "./scale";
import { instantText, type Today } from "./today";

type Uncertainty = Pick<Problem, "outcomes" | "regimes">;

const HISTORY = ["today", "history"];

/** A step's readings balance within these shares of the lake's capacity and of the water that came in. */
const SLACK = { lake: 0.02, flows: 0.1 };

const since = (first: number, values: readonly number[], earlier = 0): number[] =>
  values.map((value, step) => (step < first ? earlier : value));

function stillUntil(dam: Dam, first: number, initial: number): Dam {
  const { storage, release, gainTerm, evaporation } = dam;
  const from = (values: readonly number[], earlier: number): number[] => since(first, values, earlier);
  return {
    ...dam,
    storage: {
      min: from(storage.min, Math.min(...storage.min)),
      max: from(storage.max, Math.max(...storage.max)),
      initial,
    },
    release: { min: from(release.min, 0), max: from(release.max, 0) },
    gates: dam.gates && since(first, dam.gates),
    production: (volume, step) => (step.instant > first ? dam.production(volume, step) : 0),
    gainTerm: gainTerm && ((step) => (step.instant > first ? gainTerm(step) : 0)),
    evaporation: evaporation && ((volume, step) => (step >= first ? evaporation(volume, step) : 0)),
  };
}

/** The steps of the history, each ending at the storages of the next. */
function recordsOf(problem: Problem, { step: first, storage, past }: Today): StepRecord[] {
  const lacking = (what: string | number): never =>
    refuseAt(HISTORY, `must give ${what}, since a constraint reads them. Add those columns.`);
  return past.flatMap((row, step) =>
    row ? [pastRecord(problem, step, row, step + 1 === first ? storage : past[step + 1]?.storage, lacking)] : [],
  );
}

function resumed(constraint: Constraint, { step: first, past }: Today, records: readonly StepRecord[]): Constraint {
  const { automaton, instants, linear } = constraint;
  const last = instants[instants.length - 1];
  const opening =
    instants[0] === 0 && past[0]
      ? [
          seenBy(
            constraint,
            past[0].storage.map((storage) => idleStep(0, storage)),
          ),
        ]
      : [];
  const steps = [...opening, ...records.filter(({ step }) => step < last).map(({ dams }) => seenBy(constraint, dams))];
  const unknown = last <= first && steps.length === 0;
  return {
    ...constraint,
    linear: linear && {
      ...linear,
      limits: (instant) => (instant > first ? linear.limits(instant) : []),
      remember: linear.remember && ((instant) => (instant > first ? linear.remember?.(instant) : { remembered: 1 })),
    },
    automaton: {
      levels: automaton.levels,
      initial: steps.reduce((state: unknown, step) => automaton.next(state, step), automaton.initial),
      next: (state, step) => (step.instant > first ? automaton.next(state, step) : state),
      holds: (state) => unknown || automaton.holds(state),
      miss: automaton.miss && ((state, step) => (step.instant > first ? (automaton.miss?.(state, step) ?? 0) : 0)),
    },
  };
}

/** Water can leave a lake unrecorded, through gates or leaks, but cannot come from nowhere. */
function checkBalance(problem: Problem, { step: first, storage, past }: Today, faults: Faults): void {
  const { storage: before, inflow, release } = past[first - 1] ?? {};
  // What links and delays bring is not known from one row.
  if (!before || !inflow || !release || hasFeature(problem, "links") || hasFeature(problem, "delay")) return;
  const { dams } = createRiver(problem).advance({ step: first - 1, storage: before, inflow, price: 0 }, release);
  for (const [dam, played] of dams.entries()) {
    const { name, storage: bounds } = problem.dams[dam];
    const slack = SLACK.lake * Math.max(...bounds.max) + SLACK.flows * (Math.abs(played.inflow) + played.arrivals);
    const facts = `is ${volume(storage[dam])} on ${instantText(problem, first)}, but the last row of today.history, ${instantText(problem, first - 1)}, leaves ${volume(played.storage)}`;
    const path = ["today", "storage", name];
    if (storage[dam] > played.storage + slack)
      refuseAt(path, `${facts}. Correct the storage, or that row's inflow or release.`);
    if (storage[dam] < played.storage - slack)
      faults.warn(path, `${facts}. The difference is taken as water that left unrecorded.`);
  }
}

/** The delayed water that the history has left under way, and the history with that of each step. */
function withWaterUnderWay(problem: Problem, today: Today, faults: Faults): { today: Today; underWay?: number[] } {
  if (!hasFeature(problem, "delay")) return { today };
  const rows = today.past.slice(0, today.step).filter((row) => row !== undefined);
  if (rows.length === 0) {
    faults.warn(
      ["today"],
      "has no `history`, so no delayed water is taken to be under way. Add the last steps' flows as today.history.",
    );
    return { today };
  }
  const { past, underWay } = followWater(problem, today.step, rows, (what) =>
    refuseAt(HISTORY, `must give ${what}, since that water may still be under way. Add it.`),
  );
  const first = today.step - past.length;
  return { today: { ...today, past: today.past.map((row, step) => past[step - first] ?? row) }, underWay };
}

/** The chance of each regime in the step before today, given as much of it as the history tells. */
function regimesToday(uncertainty: Uncertainty, { step: first, past }: Today): number[] {
  const count = priceRegimeCount(uncertainty);
  const chances = regimeChances(uncertainty, first);
  const { inflow, price } = past[first - 1] ?? {};
  const told = regimeOf(uncertainty, first - 1, inflow ?? [], price ?? 0);
  const partOf = (regime: number, part: (regime: number) => number, known: boolean): number =>
    known && told !== undefined
      ? Number(part(regime) === part(told))
      : sum(chances.filter((_, other) => part(other) === part(regime)));
  return chances.map(
    (_, regime) =>
      partOf(regime, (each) => Math.floor(each / count), inflow !== undefined) *
      partOf(regime, (each) => each % count, price !== undefined),
  );
}

export function uncertaintyFromToday(uncertainty: Uncertainty, today: Today): Uncertainty {
  const { outcomes, regimes } = uncertainty;
  const first = today.step;
  if (first === 0) return uncertainty;
  const nothing = { inflows: [{ volumes: today.storage.map(() => 0), weight: 1 }], prices: [{ price: 0, weight: 1 }] };
  const still = regimes ? regimes.names.map((_, regime) => ({ ...nothing, regime })) : [nothing];
  const stay = still.map((_, from) => still.map((_, to) => Number(from === to)));
  const resume = (given: Regimes): Regimes => ({
    ...given,
    initial: regimesToday(uncertainty, today),
    transitions: given.transitions.map((rows, step) => (step < first ? stay : rows)),
  });
  return {
    outcomes: outcomes.map((blocks, step) => (step < first ? still : blocks)),
    ...(regimes && { regimes: resume(regimes) }),
  };
}

/** The problem from today on. Its outcomes are those of `uncertaintyFromToday` already. */
export function problemFromToday<Parts extends Omit<Problem, "grid">>(
  parts: Parts,
  today: Today,
  faults: Faults,
): Parts {
  const { step: first, storage } = today;
  if (first === 0)
    return {
      ...parts,
      dams: parts.dams.map((dam, index) => ({ ...dam, storage: { ...dam.storage, initial: storage[index] } })),
    };
  const year = { ...parts, grid: 1 };
  checkBalance(year, today, faults);
  const { today: followed, underWay } = withWaterUnderWay(year, today, faults);
  const records = recordsOf(year, followed);
  const { discounts, links, market } = parts;
  return {
    ...parts,
    firstStep: first,
    ...(underWay && { underWay }),
    dams: parts.dams.map((dam, index) => stillUntil(dam, first, storage[index])),
    ...(links && {
      links: links.map((link) => ({ ...link, min: since(first, link.min), max: since(first, link.max) })),
    }),
    ...(market && { market: { ...market, gain: (sale: Sale) => (sale.step < first ? 0 : market.gain(sale)) } }),
    constraints: parts.constraints.map((constraint) => resumed(constraint, today, records)),
    ...(discounts && { discounts: discounts.map((_, instant) => discounts[Math.max(0, instant - first)]) }),
  };
}
