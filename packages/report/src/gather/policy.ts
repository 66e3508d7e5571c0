import type { Problem } from "@headrace/core";
import {
  energyOf,
  limitValues,
  linkPriceObstacle,
  linkPrices,
  type SamplingOptions,
  simulate,
  waterValues,
  type Year,
} from "@headrace/simulator";
import { checkFit, type SolvedStudy, type Study } from "@headrace/study";
import { describeCounting } from "../counting";
import type { ReportData, Reservoir, Trace } from "../data";
import { shownRegimes } from "../regimes";
import { networkOf, yearly } from "./network";
import { gainBinsOf, responseOf, spreadOf, thinValues } from "./reduce";
import { gainWithout, hasRules, watchRule } from "./rules";
import { reservoirsOf } from "./windows";

/** Years drawn one by one on a storage chart, of those that miss and of those that do not. */
const TRACES = { missed: 6, held: 12 };
/** Releases are set against prices and inflows over the first years, up to about this many steps. */
const PAIRED_STEPS = 12_000;
const SHOWN_STEPS = 500;
/** The valley's energy is kept for at most this many years. */
const ENERGY_YEARS = 20_000;

/** A valley's decisions take far longer than a lake's. */
export const yearsFor = ({ dams, steps }: Problem): number =>
  dams.length > 3 ? 300 : dams.length > 1 || steps > 60 ? 1000 : 5000;

/** A report on a study, with no findings yet. */
export function emptyReport({ problem, definition, warnings }: Study): ReportData {
  const valued = definition.dams.some(({ finalValue }) => finalValue);
  return { name: problem.name, notes: describeCounting(problem, valued)?.split("\n") ?? [], warnings: [...warnings] };
}

/** Keeps what the charts need of one dam's years, so that memory does not grow with their number. */
class Watcher {
  readonly traces: Trace[] = [];
  readonly byPrice: [number, number][] = [];
  readonly byInflow: [number, number][] = [];
  readonly inflows: number[] = [];
  missedYears = 0;

  constructor(
    private readonly dam: number,
    private readonly reservoir: Reservoir,
    private readonly firstStep = 0,
  ) {}

  add({ steps, held }: Year, year: number): void {
    const records = steps.map(({ dams }) => dams[this.dam]);
    const missed = this.reservoir.windows.some(({ constraint }) => !held[constraint]);
    if (missed ? this.missedYears++ < TRACES.missed : year - this.missedYears < TRACES.held) {
      this.traces.push({ year, missed, storage: [records[0].before, ...records.map(({ storage }) => storage)] });
    }
    const paired = this.byPrice.length < PAIRED_STEPS;
    for (const [step, { inflow, arrivals, release }] of records.entries()) {
      this.inflows[step] = (this.inflows[step] ?? 0) + inflow + arrivals;
      if (!paired || step < this.firstStep) continue;
      this.byPrice.push([steps[step].price, release]);
      this.byInflow.push([inflow + arrivals, release]);
    }
  }
}

/**
 * Simulates a policy, and keeps what its charts show. By default the years are fewer, the larger the valley.
 * Where the report has a section on rules, the study is solved again without each, unless `ruleCosts` is false.
 */
export async function gather(
  solved: SolvedStudy,
  {
    scenarios = yearsFor(solved.policy.problem),
    seed,
    ruleCosts = true,
    ...control
  }: SamplingOptions & { ruleCosts?: boolean } = {},
): Promise<ReportData> {
  const { study, summary, policy } = solved;
  const { problem } = policy;
  const reservoirs = reservoirsOf(problem);
  const watchers = reservoirs.map((reservoir, dam) => new Watcher(dam, reservoir, problem.firstStep));
  const ruleWatchers = hasRules(problem) ? problem.constraints.map((_, index) => watchRule(problem, index)) : [];
  const gains: { gain: number; missed: boolean }[] = [];
  const energies = problem.outcomes.map((): number[] => []);
  const simulation = await simulate(policy, {
    ...control,
    scenarios,
    seed,
    onYear(year, index) {
      gains.push({ gain: year.gain, missed: year.held.includes(false) });
      if (index < ENERGY_YEARS) for (const record of year.steps) energies[record.step].push(energyOf(record));
      for (const watcher of watchers) watcher.add(year, index);
      for (const watcher of ruleWatchers) watcher.add(year);
    },
  });
  const [shown, regimes] = [shownRegimes(problem), problem.regimes?.names.length ?? 0];
  const values = (policy.worth ? await waterValues(policy, control) : []).filter(
    ({ regime }) => regime === undefined || shown.includes(regime),
  );
  const linked = problem.dams.filter(({ downstream }) => downstream !== undefined).length;
  // Each link takes one more decision in every step.
  const linkYears = Math.min(scenarios, Math.max(30, Math.round(600 / linked)));
  const links =
    linked > 0 && policy.outlook && !linkPriceObstacle(problem)
      ? await linkPrices(policy, { ...control, scenarios: linkYears, seed })
      : undefined;
  // Each limit takes one more decision in every step in which it binds.
  const limitYears = Math.max(20, Math.min(300, Math.round(24_000 / problem.steps / problem.dams.length)));
  const limits = await limitValues(solved, { ...control, scenarios: Math.min(scenarios, limitYears), seed });

  const rules = ruleWatchers.map((watcher) => watcher.findings());
  // A solver with a goal of its own does not seek the gain, so its gain says nothing of what a rule costs.
  if (ruleCosts && !summary.goal)
    for (const [index, rule] of rules.entries()) rule.without = await gainWithout(study, index, control);

  const alone = reservoirs.length === 1;
  const dams = reservoirs.map((reservoir, dam) => {
    const { storage, release, spill, energy, underMinimum } = simulation.dams[dam];
    const { traces, missedYears, inflows, byPrice, byInflow } = watchers[dam];
    return {
      ...reservoir,
      downstream: problem.dams[dam].downstream,
      storage,
      release,
      inflow: inflows.map((total) => total / scenarios),
      spill: spill.map(({ mean }) => mean),
      energy: yearly(energy),
      underMinimum,
      traces: traces.filter(({ missed }) => alone || missed),
      missedYears,
      byPrice: responseOf(byPrice, alone ? SHOWN_STEPS : 0),
      byInflow: responseOf(byInflow, alone ? SHOWN_STEPS : 0),
      waterValues: thinValues(
        values.filter((value) => value.dam === reservoir.name),
        alone ? 61 : 21,
      ),
    };
  });
  return {
    ...emptyReport(study),
    warnings: [...new Set([...study.warnings, ...summary.warnings])],
    fit: checkFit(study, { seed }),
    policy: {
      steps: problem.steps,
      calendar: problem.calendar,
      firstStep: problem.firstStep,
      summary,
      risk: problem.risk?.name,
      unit: policy.unit === "probability" ? "probability" : "currency",
      allRegimes: shown.length < regimes ? regimes : undefined,
      scenarios,
      seed: simulation.seed,
      gain: simulation.gain,
      gainBins: gainBinsOf(gains),
      dams,
      links,
      energy: energies.map(spreadOf),
      network: networkOf(problem, simulation),
      limits,
      ...(rules.length > 0 && { rules }),
    },
  };
}
