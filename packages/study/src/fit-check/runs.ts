// The driest runs of the record, and of records drawn from the model with the same length and the same gaps.
import { dayToDate } from "@headrace/core";
import { periodsByYear } from "../records/years";
import { drawerOf } from "./draw";
import type { RunFit, RunRange } from "./fit";
import { closingStep, forgetful, type Model, type Reading, STEPS_A_YEAR, type Subject } from "./subject";

const MONTHS = [3, 12];

/** Records are simulated up to about this many steps in all, so that a daily fit is checked in well under a second. */
const EFFORT = { steps: 500_000, fewestRecords: 200, mostRecords: 1000 };

/** Beyond this many steps times series, only the first series is given its runs. */
const MOST_SUMS = 30_000_000;

/** A length of run, and the places in the record where one can end. */
interface Span {
  months: number;
  steps: number;
  ends: Int32Array;
}

/** The years end to end. */
interface Line {
  /** Of a year. */
  steps: number;
  joined: boolean;
  years: readonly number[];
  values: (readonly number[] | undefined)[];
}

function lineOf(subject: Subject): Line {
  const closing = closingStep(subject);
  const steps = closing === undefined ? subject.model.outcomes.length : closing + 1;
  const rows = subject.years
    .map((year) => ({ year, values: Array.from({ length: steps }, (_, step) => subject.recorded(year, step)) }))
    .filter(({ values }) => values.some(Boolean));
  return {
    steps,
    joined: closing !== undefined,
    years: rows.map(({ year }) => year),
    values: rows.flatMap(({ values }) => values),
  };
}

function endsOf({ steps, joined, years, values }: Line, length: number): Int32Array {
  const ends: number[] = [];
  let unbroken = 0;
  for (const [place, value] of values.entries()) {
    const row = place / steps;
    if (Number.isInteger(row) && !(joined && years[row - 1] === years[row] - 1)) unbroken = 0;
    unbroken = value ? unbroken + 1 : 0;
    if (unbroken >= length) ends.push(place);
  }
  return Int32Array.from(ends);
}

/** `sums[place]` is that of all values before the place. Of runs that tie, this gives the end of the first. */
function driestEnd(sums: Float64Array, { steps, ends }: Span): number {
  const rounding = 1e-13 * Math.abs(sums[sums.length - 1]);
  let least = Infinity;
  let found = 0;
  for (let index = 0; index < ends.length; index++) {
    const total = sums[ends[index] + 1] - sums[ends[index] + 1 - steps];
    if (total >= least - rounding) continue;
    least = total;
    found = ends[index];
  }
  return found;
}

const totalAt = (sums: Float64Array, end: number, { steps }: Span): number => sums[end + 1] - sums[end + 1 - steps];

/** By series and span, the total of the driest run in each simulated record, in rising order. */
function simulatedRuns(model: Model, line: Line, readings: Reading[], spans: Span[], count: number, seed: number) {
  const { outcomes, draw } = drawerOf(model, line.steps, line.joined, seed);
  const tables = readings.map((read) => Float64Array.from(outcomes, read));
  const totals = readings.map(() => spans.map(() => new Float64Array(count)));
  const [record, sums] = [new Int32Array(line.values.length), new Float64Array(line.values.length + 1)];
  for (let drawn = 0; drawn < count; drawn++) {
    draw(record);
    tables.forEach((table, series) => {
      for (let place = 0; place < record.length; place++) sums[place + 1] = sums[place] + table[record[place]];
      for (const [at, span] of spans.entries()) totals[series][at][drawn] = totalAt(sums, driestEnd(sums, span), span);
    });
  }
  return totals.map((series) => series.map((each) => each.sort()));
}

/** By reading. */
export function runFits(subject: Subject, all: readonly Reading[], seed: number): RunFit[][] {
  const { calendar, model, kind } = subject;
  const line = lineOf(subject);
  const spans = MONTHS.map((months): Span => {
    const steps = Math.round((STEPS_A_YEAR[calendar.step] * months) / 12);
    return { months, steps, ends: endsOf(line, steps) };
  }).filter(({ ends }) => ends.length > 0);
  if (spans.length === 0) return all.map(() => []);

  const { length } = line.values;
  const simulated = Math.max(
    EFFORT.fewestRecords,
    Math.min(EFFORT.mostRecords, 100 * Math.round(EFFORT.steps / length / 100)),
  );
  const readings = all.slice(0, simulated * length * all.length > MOST_SUMS ? 1 : undefined);
  const modelled = simulatedRuns(model, line, readings, spans, simulated, seed);
  const independent =
    model.initial.length > 1 ? simulatedRuns(forgetful(model), line, readings, spans, simulated, seed) : modelled;
  const periodsOf = periodsByYear(calendar, line.steps);
  const daysAt = (place: number): [number, number] =>
    periodsOf(line.years[Math.floor(place / line.steps)])[(place % line.steps) + 1];

  return all.map((read, series) => {
    if (series >= readings.length) return [];
    const sums = new Float64Array(length + 1);
    for (const [place, values] of line.values.entries()) sums[place + 1] = sums[place] + (values ? read(values) : 0);
    return spans.map((span, at): RunFit => {
      const { months, steps } = span;
      const figure = (total: number): number => Number((kind === "price" ? total / steps : total).toFixed(9));
      const rangeOf = (sorted: Float64Array): RunRange => {
        const [p05, p50, p95] = [0.05, 0.5, 0.95].map((share) => figure(sorted[Math.floor(share * simulated)]));
        return { p05, p50, p95 };
      };
      const end = driestEnd(sums, span);
      return {
        months,
        steps,
        record: {
          value: figure(totalAt(sums, end, span)),
          from: dayToDate(daysAt(end + 1 - steps)[0]),
          to: dayToDate(daysAt(end)[1] - 1),
        },
        model: rangeOf(modelled[series][at]),
        independent: rangeOf(independent[series][at]),
        simulated,
      };
    });
  });
}
