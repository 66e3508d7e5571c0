// Given the regimes, two steps' values are independent. So with p the chances of a step's regimes, P the transitions to
// the next, and d and d' the amounts by which each regime's mean exceeds that of its step,
//
//   covariance = sum over i, j of p(i) d(i) P(i, j) d'(j).
import { dateAt } from "@headrace/core";
import { sum } from "../sum";
import type { StepFit } from "./fit";
import { chancesOf, closingStep, type Outcome, type Reading, type Subject } from "./subject";

const LEAST_PAIRS = 3;

/** A spread under this share of the mean is rounding. */
const NOISE = 1e-9;

const meanOf = (values: readonly number[]): number => sum(values) / values.length;

const beyondNoise = (spread: number, mean: number): number => (spread > NOISE * Math.abs(mean) ? spread : 0);

function covariance(a: readonly number[], b: readonly number[]): number {
  const [meanA, meanB] = [meanOf(a), meanOf(b)];
  return sum(a.map((value, index) => (value - meanA) * (b[index] - meanB))) / (a.length - 1);
}

const spreadOf = (values: readonly number[]): number =>
  beyondNoise(Math.sqrt(covariance(values, values)), meanOf(values));

const correlationOf = (shared: number, spreads: number): number | null => (spreads > 0 ? shared / spreads : null);

function recordedCorrelation({ years, recorded }: Subject, step: number, read: Reading): number | null {
  const [earlier, later]: number[][] = [[], []];
  for (const year of years) {
    const [before, own] = [recorded(year, step - 1), recorded(year, step)];
    if (!before || !own) continue;
    earlier.push(read(before));
    later.push(read(own));
  }
  if (later.length < LEAST_PAIRS) return null;
  return correlationOf(covariance(earlier, later), spreadOf(earlier) * spreadOf(later));
}

function modelledStep(bands: readonly (readonly Outcome[])[], chances: readonly number[], read: Reading) {
  const byRegime = (figure: (value: number) => number): number[] =>
    bands.map((band) => sum(band.map(({ values, weight }) => weight * figure(read(values)))));
  const overall = (figures: readonly number[]): number => sum(figures.map((figure, at) => figure * chances[at]));
  const means = byRegime((value) => value);
  const mean = overall(means);
  const spread = beyondNoise(Math.sqrt(overall(byRegime((value) => (value - mean) ** 2))), mean);
  return { chances, mean, spread, excess: means.map((own) => beyondNoise(Math.abs(own - mean), mean) && own - mean) };
}

export function stepFits(subject: Subject, read: Reading): StepFit[] {
  const { model, years, recorded, calendar } = subject;
  const modelled = chancesOf(model).map((chances, step) => modelledStep(model.outcomes[step], chances, read));
  return modelled.map(({ mean, spread, excess }, step) => {
    const values = years.flatMap((year) => {
      const given = recorded(year, step);
      return given ? [read(given)] : [];
    });
    const previous = step > 0 ? step - 1 : closingStep(subject);
    const correlation: StepFit["correlation"] = { record: null, model: null };
    if (previous !== undefined) {
      const before = modelled[previous];
      const parts = model.transitions[step].map(
        (row, from) => before.chances[from] * before.excess[from] * sum(row.map((chance, to) => chance * excess[to])),
      );
      correlation.record = recordedCorrelation(subject, step, read);
      correlation.model = correlationOf(sum(parts), before.spread * spread);
    }
    return {
      step,
      date: dateAt(calendar, step),
      years: values.length,
      mean: { record: meanOf(values), model: mean },
      standardDeviation: { record: values.length > 1 ? spreadOf(values) : null, model: spread },
      correlation,
    };
  });
}
