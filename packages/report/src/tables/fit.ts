// The words and tables that set a model beside its record.
import { formatNumber } from "@headrace/core";
import type { Fit } from "@headrace/study";
import { dayOfYear, listed, plural } from "../wording";
import type { Table } from "./table";

export type SeriesFit = Fit["series"][number];
export type RunFit = SeriesFit["driestRuns"][number];
type Side = "record" | "model";

/** Average correlations that differ by more than this are pointed out. */
const NOTABLE = 0.15;

const SIDES = ["record", "model"] as const;

/** Shows figures to the decimals that give the largest of them four digits. */
function digitsFor(values: readonly (number | null)[]): (value: number | null) => string {
  const largest = values.reduce((most: number, value) => Math.max(most, Math.abs(value ?? 0)), 0);
  const decimals = Math.max(0, Math.min(6, 3 - Math.floor(Math.log10(largest || 100))));
  return (value) => (value === null ? "-" : formatNumber(value, decimals));
}

const correlation = (value: number | null): string => (value === null ? "-" : formatNumber(value, 2));

/** Over the steps where both sides have the figure, so that the two can be compared. */
function averaged(
  { steps }: SeriesFit,
  figure: "mean" | "standardDeviation" | "correlation",
  side: Side,
): number | null {
  const both = steps.map((step) => step[figure]).filter(({ record, model }) => record !== null && model !== null);
  return both.length > 0 ? both.reduce((sum, pair) => sum + (pair[side] ?? 0), 0) / both.length : null;
}

function seriesName({ kind, dam }: SeriesFit, { series }: Fit): string {
  if (kind === "price") return "Price";
  return dam === undefined ? (series.some((each) => each.dam !== undefined) ? "All dams" : "Inflow") : `Dam ${dam}`;
}

const unitOf = ({ kind }: SeriesFit, hm3: string): string => (kind === "price" ? "per MWh" : hm3);

export const runName = ({ kind }: SeriesFit, { months }: RunFit): string =>
  `${kind === "price" ? "cheapest" : "driest"} ${months} months`;

function verdict(series: SeriesFit, run: RunFit): string {
  const { record, model } = run;
  const [less, more, things] =
    series.kind === "price" ? ["cheaper", "dearer", "spells of low prices"] : ["drier", "wetter", "droughts"];
  const opening = `The record's ${runName(series, run)} are`;
  if (record.value < model.p05)
    return `${opening} ${less} than those of 95% of the model's simulated records, so the model may understate ${things}.`;
  if (record.value > model.p95)
    return `${opening} ${more} than those of 95% of the model's simulated records, so the model may overstate ${things}.`;
  return `${opening} within the model's 5-95% range.`;
}

/** The model of all dams together, or of the price, and how it fares. */
function answerSeries(series: SeriesFit, { calendar: { step } }: Fit): string[] {
  const { kind, memory, regimes, recorded, driestRuns } = series;
  const span = `${plural(recorded.length, "recorded year")}, ${recorded[0].year} to ${recorded[recorded.length - 1].year}`;
  const how =
    memory === "none" || regimes === 1
      ? `independent ${step}s`
      : memory === "regimes"
        ? plural(regimes, "fitted regime")
        : `the memory "${memory}" and ${plural(regimes, "regime")}`;
  const [record, model] = SIDES.map((side) => averaged(series, "correlation", side));
  const forgets = (record ?? 0) - (model ?? 0) > NOTABLE;
  return [
    `The ${kind} is modelled with ${how}, from ${span}.`,
    ...(record === null
      ? []
      : [
          `A ${step}'s correlation with the one before averages ${correlation(record)} in the record and ${correlation(model)} in the model${forgets ? ", so the model forgets sooner than the record does" : ""}.`,
        ]),
    ...driestRuns.map((run) => verdict(series, run)),
  ];
}

export function answerFit(fit: Fit): string[] {
  const { tooShort, series, without, calendar } = fit;
  if (tooShort) {
    return [
      `This record is too short to fit a memory, which needs ${tooShort.needed} years of every ${calendar.step}: its thinnest ${calendar.step} has ${tooShort.years}. Use a longer record, or write \`memory: none\` beside it in the study.`,
    ];
  }
  return [
    ...series.flatMap((each) => (each.dam === undefined ? answerSeries(each, fit) : [])),
    ...(without.length > 0 ? [`The fit is judged without what the study knows of this year: ${listed(without)}.`] : []),
  ];
}

const PAIRED_HEADS = ["Mean: record", "model", "Std dev: record", "model", "Correlation: record", "model"];

/** One row a series. */
export function averagesTable(fit: Fit, hm3: string): Table {
  const { step } = fit.calendar;
  const rows = fit.series.map((series) => {
    const sizes = (["mean", "standardDeviation"] as const).flatMap((figure) =>
      SIDES.map((side) => averaged(series, figure, side)),
    );
    return [
      `${seriesName(series, fit)}, ${unitOf(series, hm3)}`,
      ...sizes.map(digitsFor(sizes)),
      ...SIDES.map((side) => correlation(averaged(series, "correlation", side))),
    ];
  });
  const widened = fit.series.some(({ memory, regimes }) => memory === "normal-scores" && regimes > 1);
  return {
    heads: [`Average ${step}`, ...PAIRED_HEADS],
    rows,
    notes: [
      `Each ${step} has a mean and a standard deviation over the years, and a correlation with the ${step} before. The model's are exact.`,
      ...(widened
        ? ['"normal-scores" spreads wider than the record on purpose, to allow for years that the record has not seen.']
        : []),
    ],
  };
}

export function runsTable(fit: Fit, hm3: string): Table | undefined {
  const runs = fit.series.flatMap((series) => series.driestRuns.map((run) => ({ series, run })));
  if (runs.length === 0) return undefined;
  const rows = runs.map(({ series, run }) => {
    const { record, model, independent } = run;
    const show = digitsFor([record.value, model.p95, independent.p95]);
    return [
      `${seriesName(series, fit)}, ${run.months} months`,
      show(record.value),
      `${record.from} to ${record.to}`,
      ...[model, independent].map(({ p05, p50, p95 }) => `${show(p50)} (${show(p05)} to ${show(p95)})`),
    ];
  });
  const kinds = new Set(runs.map(({ series }) => series.kind));
  const units = [kinds.has("inflow") && `its volume in ${hm3}`, kinds.has("price") && "its mean price per MWh"];
  const counts = [...new Set(runs.map(({ run }) => formatNumber(run.simulated)))].join(" or ");
  return {
    heads: [kinds.has("price") ? "Lowest run" : "Driest run", "Record", "When", "Model", "Independent steps"],
    rows,
    notes: [
      `A run is given by ${units.filter(Boolean).join(", or ")}.`,
      `Model: the median (5% to 95%) over ${counts} simulated records with the length and gaps of the real one, seed ${fit.seed}.`,
      "Independent steps: the same estimate, with the model's steps drawn independently of each other.",
    ],
  };
}

export function stepsTable(series: SeriesFit, fit: Fit, hm3: string): Table & { title: string } {
  const show = digitsFor(series.steps.flatMap(({ mean, standardDeviation }) => [mean.record, standardDeviation.model]));
  return {
    title: `${seriesName(series, fit)} by ${fit.calendar.step}, ${series.kind === "price" ? "" : "in "}${unitOf(series, hm3)}`,
    heads: ["Step", "From", "Years", ...PAIRED_HEADS],
    rows: series.steps.map((step) => [
      `${step.step}`,
      dayOfYear(step.date),
      `${step.years}`,
      ...[step.mean, step.standardDeviation].flatMap((pair) => SIDES.map((side) => show(pair[side]))),
      ...SIDES.map((side) => correlation(step.correlation[side])),
    ]),
    align: "r",
  };
}
