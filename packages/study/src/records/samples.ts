// Turns historical years into the rows that a study could have typed.

import { type Calendar, dateAt, type Path, type Regimes } from "@headrace/core";
import { bandOf } from "@headrace/core/tables";
import type { Side } from "../build/sides";
import { type Faults, refuseAt } from "../faults";
import { fitRegimes, type Totals } from "./fit-regimes";
import type { Past } from "./history";

/** With fewer years than these in a step, the study is warned about. */
const AMPLE = { inflows: 10, prices: 3, regime: 5 };
const LEAST_IN_A_REGIME = 2;

const INFLOWS: Path = ["inflows", "records"];
const PRICES: Path = ["prices", "record"];

export interface Sampling {
  past: Past;
  steps: number;
  calendar: Calendar;
  /** A year counts only where it has a price as well. */
  paired: boolean;
  faults: Faults;
}

const yearsText = (count: number): string => `${count} ${count === 1 ? "year" : "years"}`;
const perStep = <Value>(steps: number, make: (step: number) => Value): Value[] =>
  Array.from({ length: steps }, (_, step) => make(step));

/** The step that the fewest years have. */
function thinnest(years: readonly number[][], { calendar }: Sampling): { count: number; where: string } {
  const count = Math.min(...years.map(({ length }) => length));
  return {
    count,
    where: `the step from ${dateAt(
      calendar,
      years.findIndex(({ length }) => length === count),
    )}`,
  };
}

function checkEnough(years: readonly number[][], ample: number, path: Path, sampling: Sampling): void {
  const { count, where } = thinnest(years, sampling);
  if (count === 0) {
    const together = path === INFLOWS ? ` for every dam${sampling.paired ? " and the price" : ""}` : "";
    refuseAt(
      path,
      `has no year with data${together} at the time of ${where}. Use a longer record; \`headrace inspect\` shows its span and gaps.`,
    );
  }
  if (count < ample) {
    sampling.faults.warn(
      path,
      `has only ${yearsText(count)} for ${where}, so results understate the uncertainty. Use a longer record if there is one.`,
    );
  }
}

function checkFittable(years: readonly number[][], regimes: number, sampling: Sampling): void {
  const { count, where } = thinnest(years, sampling);
  const facts = `is ${regimes}, and the records have ${yearsText(count)} for ${where}`;
  const cure = "Fit fewer regimes, or use longer records.";
  if (count < LEAST_IN_A_REGIME * regimes)
    refuseAt(["regimes", "fit"], `${facts}, where it needs ${LEAST_IN_A_REGIME * regimes}. ${cure}`);
  if (count < AMPLE.regime * regimes)
    sampling.faults.warn(["regimes", "fit"], `${facts}, so the transitions are rough. ${cure}`);
}

/** The years of a regime. One that ties have left empty is never reached, and borrows those of the next below it. */
function yearsIn(regime: number, totals: Totals, limits: readonly number[]): number[] {
  const years = [...totals].filter(([, total]) => bandOf(total, limits) === regime).map(([year]) => year);
  return years.length > 0 ? years : yearsIn(regime - 1, totals, limits);
}

/** The years that give the inflows, by regime and then by step. Without `fitted` names there is one regime. */
export function inflowYears(
  sampling: Sampling,
  fitted?: readonly string[],
): { years: number[][][]; regimes?: Regimes } {
  const { past, steps, paired } = sampling;
  const totals = perStep(steps + 1, (index) => {
    const byYear = new Map<number, number>();
    for (const year of past.years) {
      const volumes = past.inflows(year, index - 1);
      if (volumes && !(paired && past.price(year, index - 1) === undefined))
        byYear.set(
          year,
          volumes.reduce((a, b) => a + b),
        );
    }
    return byYear;
  });
  const years = totals.slice(1).map((step) => [...step.keys()]);
  checkEnough(years, AMPLE.inflows, INFLOWS, sampling);
  if (!fitted) return { years: [years] };
  checkFittable(years, fitted.length, sampling);
  const regimes = fitRegimes(totals, fitted);
  return {
    regimes,
    years: fitted.map((_, regime) => regimes.limits.map((limits, step) => yearsIn(regime, totals[step + 1], limits))),
  };
}

export function priceYears(sampling: Sampling): number[][] {
  const { past, steps } = sampling;
  const years = perStep(steps, (step) => past.years.filter((year) => past.price(year, step) !== undefined));
  checkEnough(years, AMPLE.prices, PRICES, sampling);
  return years;
}

export function recordedInflows(past: Past, years: readonly number[][]): Side {
  const volumes = years.map((sample, step) => sample.map((year) => past.inflows(year, step) as number[]));
  return {
    series: volumes[0][0].map((_, dam) =>
      volumes.map((sample) => ({ values: sample.map((each) => each[dam]), path: INFLOWS })),
    ),
  };
}

export function recordedPrices(past: Past, years: readonly number[][]): Side {
  return {
    series: [
      years.map((sample, step) => ({ values: sample.map((year) => past.price(year, step) as number), path: PRICES })),
    ],
  };
}
