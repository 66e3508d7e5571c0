// A level is held by charging for each hm3 by which it is missed. A higher charge holds it more often and earns less, so
// each is raised until its constraint is met on drawn years. The probability to spare is then spent, in whichever way earns
// more: by a lower charge, or by giving up the years in which holding the level costs the most.

import { formatPercent, HeadraceError, type Problem } from "@headrace/core";
import type { Measurement } from "@headrace/simulator";
import { exactly, figuresOf, play, SERIES, type Use } from "./estimate";
import { boundOf, isRelaxation, type Plan, pack } from "./plan";
import type { SddpData } from "./policy";
import { worthOf } from "./rules";
import type { Run } from "./run";
import { steered } from "./steer";
import { isSmallTree } from "./survey";
import { mostCharged } from "./terms";
import type { Aim } from "./train";
import type { Played } from "./years";

/** The first charge and the last, as multiples of the most that the dam's water can earn. */
const FIRST = 0.02;
const LAST = 300;
const GROWTH = 4;
/** Standard errors by which a probability must clear its requirement on the years used for tuning. */
const MARGIN = 1.5;
/** Times to come back towards a charge that fell short, while the constraints cost this share of the gain. */
const RETURNS = 2;
const TRIFLE = 3e-4;
/** Decisions to spend on measuring a probability, within these numbers of years. A year in so many should be a miss. */
const YEARS = { decisions: 36_000, least: 600, shortest: 10, mostDecisions: 120_000, misses: 20 };
const FRESH_TRIES = 4;

/** A policy, and how often it holds the constraints. Its gain is a plain mean, fit only to compare with others. */
interface Attempt {
  plan: Plan;
  data: SddpData;
  measured: Measurement;
  played?: Played;
}

export interface Held {
  data: SddpData;
  constraints: (Measurement["constraints"][number] & { multiplier: number })[];
  /** For the policies that meet the constraints; Infinity if no charge proves one. */
  bound: number;
}

const unmet = ({ constraints }: Problem, measured: Measurement, margin: number): boolean[] =>
  measured.constraints.map(({ probability, standardError }, index) => {
    const required = constraints[index].probability;
    return required > 0 && probability < Math.min(1, required + margin * standardError) - 1e-10;
  });

function outOfReach({ problem, left }: Run, measured: Measurement): HeadraceError {
  const short = unmet(problem, measured, 0);
  const index = Math.max(0, short.indexOf(true));
  const facts = problem.constraints.flatMap(({ name, dam, probability }, each) =>
    short[each] || each === index
      ? [
          `"${name}" at the dam "${problem.dams[dam].name}" in ${formatPercent(measured.constraints[each].probability)} of years, where ${formatPercent(probability)} was asked`,
        ]
      : [],
  );
  const cure = left() > 0 ? "Lower `probability` or ease the level." : "Raise `solver.iterations` or `solver.seconds`.";
  const message = `No policy was found that meets the constraints. The closest holds ${facts.join(", and ")}. ${cure}`;
  return new HeadraceError("infeasible", [{ path: ["constraints", index, "probability"], message }]);
}

/** The charges after one more rise for the constraints that fall short, or undefined if none can rise. */
function raised(
  problem: Problem,
  charges: readonly number[],
  short: readonly boolean[],
  growth = GROWTH,
): number[] | undefined {
  const next = problem.constraints.map((_, index) =>
    short[index] && charges[index] < LAST * worthOf(problem, index)
      ? Math.max(FIRST * worthOf(problem, index), growth * charges[index])
      : charges[index],
  );
  return next.some((charge, index) => charge > charges[index]) ? next : undefined;
}

/** The least patience that still meets the constraints, if each year that is given up is lost. */
function patienceOf({ constraints }: Problem, { years }: Played): number | undefined {
  const least = constraints.map(({ probability }, index) => {
    const share = probability + MARGIN * Math.sqrt((probability * (1 - probability)) / years.length);
    const kept = years.flatMap(({ held, temptation }) => (held[index] ? [temptation] : [])).sort((a, b) => a - b);
    return probability > 0 ? (kept[Math.ceil(share * years.length)] ?? Infinity) : 0;
  });
  return least.every(Number.isFinite) ? Math.max(...least) : undefined;
}

/** What one more unit of probability costs, going by the gain that was given up for the probability won. */
function multipliersOf(free: Measurement, { measured, plan }: Attempt): number[] {
  const won = measured.constraints.map(({ probability }, index) =>
    plan.steering.charges[index] > 0 ? Math.max(0, probability - free.constraints[index].probability) : 0,
  );
  const total = won.reduce((sum, each) => sum + each, 0);
  return won.map((each) => (each > 0 ? Math.max(0, free.objective - measured.objective) / total : 0));
}

class Tuner {
  bound = Infinity;
  private readonly years: number;

  constructor(
    private readonly run: Run,
    private readonly free: Plan,
    private readonly aim: Aim,
  ) {
    const { steps, constraints } = run.problem;
    const long = Math.max(steps, YEARS.shortest);
    const rarest = Math.max(
      ...constraints.map(({ probability }) => (probability > 0 ? YEARS.misses / (1 - probability) : 0)),
    );
    this.years = Math.round(
      Math.max(YEARS.least, YEARS.decisions / long, Math.min(rarest, YEARS.mostDecisions / long)),
    );
  }

  async measure(data: SddpData, use: Use, from = 0): Promise<Pick<Attempt, "measured" | "played">> {
    if (isSmallTree(this.run.problem)) return { measured: await exactly(this.run, data) };
    const played = await play(this.run, data, "plain", use, use === "fresh" ? 2 * this.years : this.years, from);
    return { played, measured: figuresOf(played) };
  }

  async attempt(plan: Plan, patience?: number): Promise<Attempt> {
    const data = {
      ...pack(plan),
      ...(plan !== this.free && { free: pack(this.free) }),
      ...(patience !== undefined && { patience }),
    };
    return { plan, data, ...(await this.measure(data, "tuning")) };
  }

  /** `from` has no higher charges. */
  async charge(from: Attempt, charges: readonly number[]): Promise<Attempt> {
    return this.attempt(await this.train(from.plan, charges));
  }

  /** A policy that meets the constraints pays at most `mostCharged`, so a charged relaxation gives a bound. */
  async train(from: Plan, charges: readonly number[]): Promise<Plan> {
    const { problem } = this.run;
    const plan = await steered(this.run, from, { charges }, this.aim);
    if (isRelaxation(plan)) this.bound = Math.min(this.bound, boundOf(problem, plan) + mostCharged(problem, charges));
    return plan;
  }

  short = ({ measured }: Attempt): boolean[] => unmet(this.run.problem, measured, MARGIN);

  async impatient({ plan, data, played }: Attempt): Promise<Attempt[]> {
    const patience = patienceOf(
      this.run.problem,
      played ?? (await play(this.run, data, "plain", "tuning", this.years)),
    );
    return patience === undefined ? [] : [await this.attempt(plan, patience)];
  }

  /** Raises the charges of the constraints that ask for the most probability, for as long as that wins any. */
  async safest(first: Attempt): Promise<Attempt> {
    const { problem, left } = this.run;
    const open = ({ measured }: Attempt): boolean[] =>
      problem.constraints.map(
        ({ most }, index) => Boolean(most) && measured.constraints[index].probability < 1 - 1e-10,
      );
    const safety = ({ measured }: Attempt): number =>
      problem.constraints.reduce(
        (sum, { most }, index) => sum + (most ? measured.constraints[index].probability : 0),
        0,
      );
    let best = first;
    for (let last = first; left() > 0; ) {
      const charges = raised(problem, last.plan.steering.charges, open(last));
      if (!charges) break;
      last = await this.charge(last, charges);
      if (safety(last) > safety(best) + 1e-10) best = last;
    }
    return best;
  }

  /** The attempt that meets the constraints and earns the most, or the last one if none meets them. */
  async best(first: Attempt, hint?: readonly number[]): Promise<Attempt> {
    const { problem, left } = this.run;
    const chargesOf = ({ plan }: Attempt): readonly number[] => plan.steering.charges;
    let [low, high] = [first, first];
    while (this.short(high).includes(true)) {
      const hinted =
        high === first && chargesOf(first).every((charge) => charge === 0) && hint?.some((charge) => charge > 0);
      const charges = hinted ? hint : raised(problem, chargesOf(high), this.short(high));
      if (!charges) return high;
      [low, high] = [high, await this.charge(high, charges)];
    }
    const costly = (): boolean =>
      left() > 0 && first.measured.objective - high.measured.objective > TRIFLE * Math.abs(high.measured.objective);
    const found = [high];
    // Giving up a year is of no use where none may be lost.
    if (costly() && problem.constraints.every(({ probability, most }) => probability < 1 && !most)) {
      const dearer = await this.charge(
        high,
        chargesOf(high).map((charge) => GROWTH * charge),
      );
      found.push(...(await this.impatient(high)), ...(await this.impatient(dearer)));
    }
    for (let round = 0; round < RETURNS && costly(); round++) {
      const charges = chargesOf(high).map((charge, index) =>
        Math.sqrt(charge * (chargesOf(low)[index] || charge / GROWTH)),
      );
      const between = await this.charge(low, charges);
      if (this.short(between).includes(true)) low = between;
      else high = between;
    }
    return [high, ...found]
      .filter((each) => !this.short(each).includes(true))
      .reduce((best, each) => (each.measured.objective > best.measured.objective ? each : best));
  }
}

/** A policy that meets the constraints on fresh years. A draft is not held to that. */
export async function holdLevels(
  run: Run,
  { relaxed, free }: { relaxed: Plan; free: Plan },
  aim: Aim,
  hint: readonly number[] | undefined,
  draft: boolean,
): Promise<Held> {
  const tuner = new Tuner(run, free, aim);
  const first = await tuner.attempt(free);
  let attempt = await tuner.best(await tuner.safest(first), hint);
  for (let tries = 1; ; tries++) {
    const { measured } = draft ? attempt : await tuner.measure(attempt.data, "fresh", SERIES.probability + tries);
    const short = unmet(run.problem, measured, 0);
    if (draft || !short.includes(true)) {
      if (!draft && !isRelaxation(attempt.plan) && attempt.data.free && run.left() > 0)
        await tuner.train(relaxed, attempt.plan.steering.charges);
      const multipliers = multipliersOf(first.measured, attempt);
      const constraints = measured.constraints.map((each, index) => ({ ...each, multiplier: multipliers[index] }));
      return { data: attempt.data, constraints, bound: tuner.bound };
    }
    const { patience, steering } = attempt.data;
    const charges = raised(run.problem, steering.charges, short, 2);
    if (tries === FRESH_TRIES || !(charges || patience)) throw outOfReach(run, measured);
    attempt =
      patience || !charges
        ? await tuner.attempt(attempt.plan, tries === 1 && patience ? 1.2 * patience : undefined)
        : await tuner.charge(attempt, charges);
  }
}
