import type { Backtest, Foresight, LongestRun, Reliability, TestedYear } from "@headrace/backtest";
import { formatNumber, formatPercent } from "@headrace/core";
import type { Cell } from "../csv";
import { requirement, requirementNotes } from "../demand";
import { amount, distinct, megawattHours, percent, plural, volume } from "../wording";
import type { Table } from "./table";

const shareOf = ({ share }: Foresight): string => (share === undefined ? "-" : `${formatNumber(100 * share, 1)}%`);

/** Its figures are means over draws, of its own or of the carried years before it. */
export const isEstimated = ({ drawn, paths = 1 }: TestedYear): boolean => drawn.length > 0 || paths > 1;

/** Such as "3 years (1989 to 1991)". */
export function describeRun({ years, from, max }: LongestRun): string {
  const own =
    from === undefined ? "none" : `${plural(years, "year")} (${from}${years > 1 ? ` to ${from + years - 1}` : ""})`;
  return max > years ? `${own} on the median path, and ${plural(max, "year")} on the worst` : own;
}

const runCell = (run?: LongestRun): string[] => (run ? [describeRun(run)] : []);

function verdict({ held, miss }: TestedYear["constraints"][number], { missUnit }: Reliability): string {
  const by = miss ? ` by ${volume(miss.depth)}${missUnit ? ` ${missUnit}` : ""}` : "";
  return held === 1 ? "met" : held === 0 ? `missed${by}` : `${formatPercent(1 - held, 0)} missed${by}`;
}

function byYear({ years, constraints, foresight, shortages }: Backtest, scale: number): Table {
  const short = shortages.length > 0;
  const drawn = years.some(isEstimated);
  const starts = years[0].start ?? [];
  const size = Math.max(
    ...years.flatMap(({ inflow, start = [] }) => [Math.abs(inflow), ...start.map(({ max }) => max)]),
  );
  const hm3 = (value: number): string => formatNumber(value, size >= 1000 ? 0 : size >= 10 ? 1 : 3);
  const rows = years.map((year) => [
    `${year.year}${isEstimated(year) ? "*" : ""}`,
    ...(year.start ?? []).map(({ storage }) => hm3(storage)),
    hm3(year.inflow),
    amount(year.gain, scale),
    ...(drawn ? [isEstimated(year) ? amount(year.standardError, scale) : ""] : []),
    ...(year.foresight ? [amount(year.foresight.gain, scale), shareOf(year.foresight)] : []),
    megawattHours(year.energy),
    hm3(year.spill),
    ...(short ? [hm3(year.shortage)] : []),
    ...year.constraints.map((each, index) => verdict(each, constraints[index])),
  ]);
  const heads = [
    "Year",
    ...starts.map(({ dam }) => (starts.length > 1 ? `Start: ${dam}` : "Start")),
    ...["Inflow", "Gain"],
    ...(drawn ? ["±"] : []),
    ...(foresight ? ["Foresight", "Share"] : []),
    "MWh",
    ...(short ? ["Spill", "Shortage"] : ["Spill"]),
    ...distinct(constraints),
  ];
  return { heads, rows };
}

function expectedNote({ carry, gain: { promisedError } }: Backtest, scale: number): string {
  if (!carry) return "what the solve promised, under the study's model";
  const what = "from the initial storages and without final value, under the study's model";
  return promisedError ? `± ${amount(promisedError, scale)} (standard error): an estimate, ${what}` : what;
}

function totals(result: Backtest, scale: number): Table {
  const { gain, foresight, energy, spill, shortage, shortages, years, carry, firstStep } = result;
  const kind = years.some(isEstimated) ? "estimate" : foresight?.optimal ? "exact" : "lower bound";
  const between = carry ? "allowing for the correlation between years" : "between years";
  const error = years.length > 1 ? `± ${amount(gain.standardError, scale)} (standard error, ${between})` : "";
  const period = firstStep ? "in the rest of the year" : "a year";
  const rows = [
    ["Mean gain", amount(gain.mean, scale), error],
    ["Expected gain", amount(gain.promised, scale), expectedNote(result, scale)],
  ];
  if (foresight) {
    const lost = `${amount(foresight.regret, scale)} ${period} less than foresight`;
    rows.push(
      [
        "Perfect foresight",
        amount(foresight.gain, scale),
        `${kind}: the mean of the ${foresight.optimal ? "optimal plans" : "best plans found"}`,
      ],
      ["Share of it", shareOf(foresight), lost],
    );
  }
  rows.push(["Mean energy", megawattHours(energy), `MWh ${period}`]);
  rows.push(["Mean spill", volume(spill), `hm3 ${period}`]);
  if (shortages.length > 0) {
    const count = years.filter((year) => year.shortage > 0).length;
    rows.push([
      "Mean shortage",
      volume(shortage),
      `hm3 ${period}; there is some in ${plural(count, "year")}${kind === "estimate" ? ", in at least one draw" : ""}`,
    ]);
  }
  return { rows, align: "lrl" };
}

const history = ({ frequency, interval }: Pick<Reliability, "frequency" | "interval">, years: number): string[] => [
  `${formatPercent(frequency, 1)} (${Number((frequency * years).toFixed(1))} of ${years})`,
  interval.map((end) => formatPercent(end, 1)).join(" to "),
];

function shortages({ shortages, years, carry }: Backtest): Table | undefined {
  if (shortages.length === 0) return undefined;
  const rows = shortages.map((each) => [
    each.dam,
    percent(each.promised, each.standardError),
    ...history(each, years.length),
    ...runCell(each.longestRun),
  ]);
  return {
    heads: [
      "Minimum release",
      "Promised (simulated)",
      "Years short",
      "95% interval (Wilson)",
      ...(carry ? ["Longest run short"] : []),
    ],
    rows,
  };
}

function links({ links, years }: Backtest): Table | undefined {
  const rows = links?.map(({ name, flow, energy, shortage }, link) => [
    name,
    volume(flow),
    megawattHours(energy),
    volume(shortage),
    `${years.filter((year) => (year.links?.[link].shortage ?? 0) > 0).length} of ${years.length}`,
  ]);
  return rows && { heads: ["Link", "Mean flow", "Mean MWh", "Mean shortage", "Years with any"], rows };
}

/** What kind of plan foresight is. */
function describeForesight({ years, constraints }: Backtest): string {
  const proved = years.filter(({ foresight }) => foresight?.optimal).length;
  const fined = constraints.some(({ unitCost }) => unitCost)
    ? " and paying for its own misses of a rule with a cost"
    : "";
  const known = `with the year's inflows and prices known, holding the levels that the policy held${fined}`;
  if (proved === years.length) return `Foresight: the optimal plan ${known}. Each is proved optimal, to 0.001%.`;
  const some = proved > 0 ? ` It is proved optimal in ${proved} of the ${years.length} years.` : "";
  return `Foresight: the best plan found ${known}.${some}`;
}

function underMinimum({ underMinimum, years }: Backtest): Table | undefined {
  if (underMinimum.length === 0) return undefined;
  const rows = underMinimum.map((each) => [each.dam, ...history(each, years.length), volume(each.max)]);
  return { heads: ["Minimum storage", "Years under it", "95% interval (Wilson)", "Worst"], rows };
}

function promises({ constraints, years, carry }: Backtest): Table | undefined {
  if (constraints.length === 0) return undefined;
  const names = distinct(constraints);
  const rows = constraints.map(({ required, promised, frequency, interval, longestRun }, index) => [
    names[index],
    required === 0 ? "-" : requirement(constraints[index]),
    formatPercent(promised, 1),
    ...history({ frequency, interval }, years.length),
    ...runCell(longestRun),
  ]);
  return {
    heads: [
      "Constraint",
      "Required",
      "Promised",
      "Years held",
      "95% interval (Wilson)",
      ...(carry ? ["Longest run missed"] : []),
    ],
    rows,
    notes: requirementNotes(constraints),
  };
}

function carryNotes({ years, draws, seed, gain }: Backtest): (string | false)[] {
  const parting = years.find(isEstimated);
  const stored = years.map(({ start = [] }) => start.reduce((total, { storage }) => total + storage, 0));
  const usual = stored.reduce((total, each) => total + each, 0) / years.length;
  return [
    "Start: the storage that the year before left. The first year starts from the study's. No gain here counts a final value.",
    years.length > 1 &&
      `The expected gain is for a year that starts with ${volume(stored[0])} hm3 in storage. The tested years start with ${volume(usual)} hm3 on average.`,
    parting !== undefined &&
      `* From ${parting.year}, figures are means over ${draws} paths (seed ${seed}) that each carry their own storages, with the standard error under ±.`,
    years.length > 1 &&
      `Carried years are not independent. The mean's error takes them as a first-order autoregressive series, with a correlation of ${formatNumber(gain.correlation ?? 0, 2)} between one year's gain and the next. Each interval allows for its own correlation in the same way.`,
  ];
}

function notes(result: Backtest, lottery: boolean): string[] {
  const { years, draws, seed, foresight, persistence, leaveOut, carry, firstStep } = result;
  const drawn = years.filter((year) => year.drawn.length > 0);
  const what = [...new Set(drawn.flatMap((year) => year.drawn))].sort().join(" or ");
  const unshared = years.some((year) => year.foresight && year.foresight.share === undefined);
  return [
    firstStep !== undefined &&
      `The rest of each recorded year, from step ${firstStep}, is played from today's storages. Every figure covers only those steps.`,
    ...(carry ? carryNotes(result) : []),
    drawn.length > 0 &&
      (carry
        ? `The records lack the ${what} of ${plural(drawn.length, "year")}, so each path draws them from the study's own.`
        : `* The records lack the ${what} of ${plural(drawn.length, "year")}. Their figures are means over ${draws} draws from the study's own (seed ${seed}), with the standard error under ±.`),
    lottery &&
      `The policy is a lottery, so ${carry ? "each path draws its member anew each year" : "each year's figures are means over its members"}.`,
    foresight &&
      `${describeForesight(result)}${carry ? " It starts from the same storages, and ends with at least those that the policy left." : ""}`,
    foresight?.base !== undefined &&
      `Share: both gains include the later years, which would swamp this one. So what those are worth from the initial storages, ${amount(foresight.base)} on average, is taken off both before dividing.`,
    unshared && "A year has no share if the policy loses money in it, or foresight earns none.",
    persistence &&
      `Persistence: one step's inflow has a correlation with the next of ${formatNumber(persistence.record, 2)} in the record, and ${formatNumber(persistence.model, 2)} in the model.`,
    !leaveOut && "The policy was fitted to these same years, which flatters it. --leave-out tests each without it.",
  ].filter((note) => typeof note === "string");
}

/** `lottery` says that the policy is one. */
export function backtestTables(
  result: Backtest,
  lottery: boolean,
): {
  byYear: Table;
  totals: Table;
  promises?: Table;
  shortages?: Table;
  links?: Table;
  underMinimum?: Table;
  notes: string[];
} {
  const gains = result.years.flatMap(({ gain, foresight }) => [gain, foresight?.gain ?? 0]);
  const scale = Math.max(...gains.map(Math.abs));
  return {
    byYear: byYear(result, scale),
    totals: totals(result, scale),
    promises: promises(result),
    shortages: shortages(result),
    links: links(result),
    underMinimum: underMinimum(result),
    notes: notes(result, lottery),
  };
}

export function backtestRows({ years, constraints, underMinimum: dams, links: ways = [] }: Backtest): Cell[][] {
  const heads = "year inflow_hm3 drawn gain gain_error foresight_gain regret share spill_hm3 shortage_hm3".split(" ");
  return [
    [
      ...heads,
      ...distinct(constraints).flatMap((name, index) => [
        `held:${name}`,
        `miss_${constraints[index].missUnit?.toLowerCase() ?? "hm3"}:${name}`,
        `miss_instants:${name}`,
      ]),
      ...dams.flatMap(({ dam }) => [`under_minimum:${dam}`, `under_minimum_hm3:${dam}`]),
      ...["energy_mwh", "foresight_optimal"],
      ...ways.flatMap(({ name }) => [`flow_hm3:${name}`, `energy_mwh:${name}`, `shortage_hm3:${name}`]),
      ...(years[0].start ?? []).map(({ dam }) => `start_hm3:${dam}`),
    ],
    ...years.map(
      ({
        year,
        inflow,
        drawn,
        gain,
        standardError,
        foresight,
        spill,
        shortage,
        constraints: verdicts,
        underMinimum: under,
        start = [],
        energy,
        links: totals = [],
      }) => [
        ...[year, inflow, drawn.join(" "), gain, standardError],
        ...[foresight?.gain, foresight?.regret, foresight?.share, spill, shortage],
        ...verdicts.flatMap(({ held, miss }) => [held, miss?.depth, miss?.length]),
        ...under.flatMap(({ share, max }) => [share, max]),
        ...[energy, foresight && Number(foresight.optimal)],
        ...totals.flatMap((link) => [link.flow, link.energy, link.shortage]),
        ...start.map(({ storage }) => storage),
      ],
    ),
  ];
}
