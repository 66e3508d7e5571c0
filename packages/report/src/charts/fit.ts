import { dateAt, dateToDay, dayToParts } from "@headrace/core";
import type { Fit } from "@headrace/study";
import { dot, line, lineY, rectX, ruleX, ruleY, text } from "@observablehq/plot";
import { mean, range } from "d3-array";
import { type Chart, chart, innerWidth } from "../draw/chart";
import { byIndex, closed } from "../draw/fan";
import { wholeTicks } from "../draw/series";
import { COLOURS } from "../draw/style";
import { timeAxis } from "../draw/time";
import { type RunFit, runName, type SeriesFit } from "../tables/fit";
import { plural } from "../wording";

const RUN_COLOURS = [COLOURS.missed, COLOURS.rule];

/** A daily record is drawn by means of this many days. */
const DAYS_A_POINT = 7;

const FIGURES = {
  mean: { id: "mean", name: "Mean", caption: "The mean over the years" },
  standardDeviation: { id: "spread", name: "Standard deviation", caption: "The spread between years" },
  correlation: { id: "correlation", name: "Correlation", caption: "1 would be perfect memory, and 0 none" },
};

const idOf = ({ kind }: SeriesFit, what: string): string => `fit-${kind}-${what}`;
const columnOf = ({ kind }: SeriesFit): string => (kind === "price" ? "per_mwh" : "hm3");
const unitOf = ({ kind }: SeriesFit, { calendar }: Fit): string =>
  kind === "price" ? "per MWh" : `hm³ a ${calendar.step}`;
const capital = (words: string): string => words[0].toUpperCase() + words.slice(1);

/** In years, with their fraction. */
function timeOf(date: string): number {
  const { year, month, dayOfMonth } = dayToParts(dateToDay(date));
  return year + (month - 1 + (dayOfMonth - 1) / 31) / 12;
}

export function recordChart(series: SeriesFit, fit: Fit): Chart {
  const { kind, recorded, driestRuns } = series;
  const { calendar } = fit;
  const every = calendar.step === "day" ? DAYS_A_POINT : 1;
  const { length } = recorded[0].values;
  const starts = range(0, length, every);
  const offsets = range(length + 1).map((step) => timeOf(dateAt(calendar, step)) - Number(calendar.start.slice(0, 4)));
  const years = recorded.map(({ year, values }) => ({
    year,
    values: starts.map((step) => mean(values.slice(step, step + every))),
  }));
  const joined = offsets[length] - offsets[0] > 0.99;
  const points = years.flatMap(({ year, values }, row) => [
    ...(joined && years[row - 1]?.year === year - 1 ? [] : [[year + offsets[0], undefined]]),
    ...values.map((value, at) => [year + offsets[starts[at]], value]),
  ]);
  const shaded = driestRuns.map((run, index) => ({
    from: timeOf(run.record.from),
    to: timeOf(run.record.to),
    colour: RUN_COLOURS[index],
    label: capital(runName(series, run)),
  }));
  return chart({
    id: idOf(series, "record"),
    title: `The recorded ${kind}`,
    caption: `The record on the model's ${calendar.step}s${every > 1 ? `, as means of ${every} days` : ""}. The line breaks where the record has a gap.`,
    rows: [
      ["year", ...starts.map((step) => `step_${step}_${columnOf(series)}`)],
      ...years.map(({ year, values }) => [year, ...values.map((value) => value && Number(value.toPrecision(6)))]),
    ],
    drawing: () => ({
      x: { label: "Year", tickFormat: wholeTicks },
      y: { label: `${capital(kind)} (${unitOf(series, fit)})`, zero: true, nice: true },
      color: { type: "identity" },
      marks: [
        rectX(shaded.toReversed(), { x1: "from", x2: "to", fill: "colour", fillOpacity: 0.45 }),
        line(points, { stroke: COLOURS.water, strokeWidth: 1 }),
        length === 1 ? dot(points, { fill: COLOURS.water }) : null,
      ],
      keys: shaded.map(({ label, colour }) => ({ label, colour, shape: "area", opacity: 0.45 })),
    }),
  });
}

/** Undefined where no step has the figure. */
export function figureChart(series: SeriesFit, fit: Fit, figure: keyof typeof FIGURES): Chart | undefined {
  const { kind, steps } = series;
  const { calendar } = fit;
  const pairs = steps.map((step) => step[figure]);
  if (pairs.every(({ record }) => record === null)) return undefined;
  const { id, name, caption } = FIGURES[figure];
  const linked = figure === "correlation";
  const suffix = linked ? "" : `_${columnOf(series)}`;
  const r = steps.length > 60 ? 1.2 : steps.length > 24 ? 2 : 3.2;
  return chart({
    id: idOf(series, id),
    title: linked ? `Correlation with the ${calendar.step} before` : `${name} of the ${kind}`,
    caption: `${caption}. The model's figures are exact.`,
    rows: [
      ["step", "date", `record_${id}${suffix}`, `model_${id}${suffix}`],
      ...steps.map(({ step, date }) => [step, date, pairs[step].record ?? undefined, pairs[step].model ?? undefined]),
    ],
    drawing: (width) => ({
      x: timeAxis({ steps: steps.length, calendar }, innerWidth(width), "any year"),
      y: { label: linked ? name : `${name} (${unitOf(series, fit)})`, nice: true },
      marks: [
        ruleY(linked ? [0, 1] : [0], { strokeOpacity: 0.4 }),
        lineY(closed(pairs), { x: byIndex, y: "model", curve: "step-after", stroke: COLOURS.water, strokeWidth: 2 }),
        dot(pairs, { x: (_, step) => step + 0.5, y: "record", r, fill: COLOURS.ink }),
      ],
      keys: [
        { label: "Record", shape: "dot", colour: COLOURS.ink },
        { label: "Model", shape: "line", colour: COLOURS.water },
      ],
    }),
  });
}

export function runChart(series: SeriesFit, run: RunFit): Chart {
  const { record, model, independent, simulated, months } = run;
  const bars = [
    { name: "Model", colour: COLOURS.water, ...model },
    ...(series.regimes > 1 ? [{ name: "Independent steps", colour: COLOURS.grey, ...independent }] : []),
  ];
  const column = columnOf(series);
  return chart({
    id: idOf(series, `run-${months}`),
    title: `The ${runName(series, run)}`,
    caption: `In the record they run from ${record.from} to ${record.to}. A bar holds nine in ten of ${plural(simulated, "simulated record")} of the same length, and its dot is their median. These are estimates.`,
    rows: [
      ["source", ...["p05", "p50", "p95"].map((quantile) => `${quantile}_${column}`)],
      ["Record", undefined, record.value, undefined],
      ...bars.map(({ name, p05, p50, p95 }) => [name, p05, p50, p95]),
    ],
    drawing: () => ({
      height: 62 + 46 * bars.length,
      marginTop: 8,
      marginLeft: 16,
      x: {
        label: series.kind === "price" ? "Mean price (per MWh)" : `Inflow in ${months} months (hm³)`,
        zero: true,
        nice: true,
      },
      y: { domain: [bars.length - 0.6, -0.7], axis: null, grid: false },
      color: { type: "identity" },
      marks: [
        ruleY(bars, { y: byIndex, x1: "p05", x2: "p95", stroke: "colour", strokeWidth: 10, strokeOpacity: 0.4 }),
        dot(bars, { y: byIndex, x: "p50", fill: "colour", r: 5 }),
        ruleX([record.value], { stroke: COLOURS.missed, strokeWidth: 2 }),
        text(bars, { y: byIndex, text: "name", frameAnchor: "left", dy: -16 }),
      ],
      keys: [{ label: "Record", shape: "line", colour: COLOURS.missed }],
    }),
  });
}
