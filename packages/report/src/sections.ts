// What a report shows, and in which order.
import type { Backtest } from "@headrace/backtest";
import type { Fit } from "@headrace/study";
import { comparedStorageChart, comparisonCharts } from "./charts/comparison";
import { convergenceCharts } from "./charts/convergence";
import { energyChart } from "./charts/energy";
import { figureChart, recordChart, runChart } from "./charts/fit";
import { gainChart } from "./charts/gain";
import { historyChart, historyStorageChart } from "./charts/history";
import { limitsChart } from "./charts/limits";
import { networkChart } from "./charts/network";
import { type Place, stores } from "./charts/place";
import { releaseChart, responseChart } from "./charts/releases";
import { reliabilityCharts } from "./charts/reliability";
import { riverChart, riverOrder } from "./charts/river";
import { ruleCharts } from "./charts/rules";
import { storageChart } from "./charts/storage";
import { fillChart, linkChart, linksChart } from "./charts/valley";
import { viabilityCharts } from "./charts/viability";
import { waterValueCharts } from "./charts/water-values";
import type { ComparisonFindings, PolicyFindings, ReportData } from "./data";
import type { Chart } from "./draw/chart";
import { backtestTables } from "./tables/backtest";
import { comparisonTable } from "./tables/comparison";
import { energyTable } from "./tables/energy";
import { answerFit, averagesTable, runsTable, stepsTable } from "./tables/fit";
import { reliabilityTable } from "./tables/frontier";
import { limitsTable } from "./tables/limits";
import { missesTable, ruleCostsTable } from "./tables/rules";
import { solvesTable } from "./tables/solution";
import type { Table } from "./tables/table";

/** A longer valley shows two charts for each dam, and folds the rest away. */
const UNFOLDED_DAMS = 6;

/** One with a `fold` is shown on request, under that title. */
type FoldingTable = Table & { fold?: string };

interface Panel {
  name: string;
  charts: Chart[];
  folded: Chart[];
}

export interface Section {
  id: string;
  title: string;
  /** Sentences that come before the charts. */
  lead?: string[];
  charts?: Chart[];
  /** Drawn at half width. */
  smallCharts?: Chart[];
  panels?: Panel[];
  tables?: FoldingTable[];
  notes?: string[];
}

const present = <Item>(...items: (Item | false | undefined)[]): Item[] =>
  items.filter((item): item is Item => Boolean(item));

const responses = (place: Place): Chart[] => present(responseChart(place, "price"), responseChart(place, "inflow"));

function historySection(policy: PolicyFindings, backtest: Backtest, storage?: Chart): Section {
  const { byYear, totals, promises, shortages, links, underMinimum, notes } = backtestTables(
    backtest,
    policy.summary.lottery !== undefined,
  );
  return {
    id: "history",
    title: "The recorded years",
    charts: present(
      historyChart(backtest, "year"),
      backtest.years.length > 2 && historyChart(backtest, "inflow"),
      storage,
    ),
    tables: present<FoldingTable>(totals, promises, shortages, links, underMinimum, {
      ...byYear,
      fold: "Every year, with volumes in hm³",
    }),
    notes,
  };
}

function rulesSection(policy: PolicyFindings): Section | undefined {
  const { rules } = policy;
  return (
    rules && {
      id: "rules",
      title: "The rules",
      smallCharts: ruleCharts(policy, rules),
      tables: present(missesTable(policy, rules), ruleCostsTable(policy, rules)),
    }
  );
}

function plantSections(policy: PolicyFindings): Section[] {
  const [plants, limits] = [energyTable(policy), policy.limits.limits.length > 0];
  return present<Section>(
    {
      id: "energy",
      title: "Energy",
      charts: [energyChart(policy)],
      tables: present(plants && { ...plants, fold: "Energy by plant" }),
    },
    limits && {
      id: "limits",
      title: "Limits",
      charts: present(limitsChart(policy)),
      tables: [{ ...limitsTable(policy.limits, policy.firstStep), fold: "Every limit, with standard errors" }],
    },
  );
}

function lakeSections(policy: PolicyFindings, backtest?: Backtest): Section[] {
  const place = { policy, dam: policy.dams[0], index: 0 };
  const storing = stores(place.dam);
  return present<Section>(
    policy.network && { id: "network", title: "The scheme", charts: [networkChart(policy, policy.network)] },
    storing && { id: "storage", title: "Storage", charts: [storageChart(place)] },
    { id: "releases", title: "Releases", charts: [releaseChart(place)], smallCharts: responses(place) },
    rulesSection(policy),
    { id: "gain", title: "Gain", charts: [gainChart(policy)] },
    { id: "water-values", title: "What water is worth", charts: waterValueCharts(place) },
    ...plantSections(policy),
    backtest && historySection(policy, backtest, storing ? historyStorageChart(place, backtest) : undefined),
  );
}

function valleySections(policy: PolicyFindings, backtest?: Backtest): Section[] {
  const { network } = policy;
  const panels = (network?.order ?? riverOrder(policy.dams).map(({ dam }) => dam)).map((index) => {
    const place = { policy, dam: policy.dams[index], index };
    const storing = stores(place.dam);
    const charts = present(
      storing && storageChart(place),
      releaseChart(place),
      storing && backtest && historyStorageChart(place, backtest),
      ...waterValueCharts(place),
      linkChart(place),
      ...responses(place),
    );
    const shown = policy.dams.length > UNFOLDED_DAMS ? 2 : charts.length;
    return { name: place.dam.name, charts: charts.slice(0, shown), folded: charts.slice(shown) };
  });
  return present<Section>(
    {
      id: "valley",
      title: "The valley",
      charts: present(
        network ? networkChart(policy, network) : riverChart(policy),
        fillChart(policy),
        linksChart(policy),
      ),
    },
    rulesSection(policy),
    { id: "gain", title: "Gain", charts: [gainChart(policy)] },
    ...plantSections(policy),
    backtest && historySection(policy, backtest),
    { id: "dams", title: "Each dam", panels },
  );
}

/** One for the inflows and one for the price. `answered` says that the top of the page has their sentences already. */
function fitSections(whole: Fit, answered: boolean): Section[] {
  return whole.series
    .filter(({ dam }) => dam === undefined)
    .map((all, index) => {
      const series = whole.series.filter(({ kind }) => kind === all.kind);
      const fit = { ...whole, series, without: index === 0 ? whole.without : [] };
      const byStep = (series.length > 1 + UNFOLDED_DAMS ? [all] : series).map((each) => stepsTable(each, fit, "hm³"));
      return {
        id: `fit-${all.kind}`,
        title: `The ${all.kind} model beside the record`,
        lead: answered ? [] : answerFit(fit),
        charts: present(recordChart(all, fit), figureChart(all, fit, "mean")),
        smallCharts: present(
          figureChart(all, fit, "standardDeviation"),
          figureChart(all, fit, "correlation"),
          ...all.driestRuns.map((run) => runChart(all, run)),
        ),
        tables: present<FoldingTable>(
          averagesTable(fit, "hm³"),
          runsTable(fit, "hm³"),
          ...byStep.map(({ title, ...table }) => ({ ...table, fold: title })),
        ),
      };
    });
}

function comparisonSections(findings: ComparisonFindings): Section[] {
  const { dams, policies, result } = findings;
  const storage = dams.flatMap((dam, index) => (stores(dam) ? [comparedStorageChart(findings, index)] : []));
  const names = policies.map(({ name }) => name);
  return [
    {
      id: "comparison",
      title: "Side by side",
      charts: comparisonCharts(findings),
      tables: [
        { ...comparisonTable(result, names, findings.firstStep), notes: ["Estimates, with standard errors."] },
        solvesTable(policies),
      ],
    },
    { id: "compared-storage", title: "Storage", [storage.length > 1 ? "smallCharts" : "charts"]: storage },
  ];
}

const chartsIn = ({ charts = [], smallCharts = [], panels = [] }: Section): Chart[] => [
  ...charts,
  ...smallCharts,
  ...panels.flatMap((panel) => [...panel.charts, ...panel.folded]),
];

export function sectionsOf({ policy, fit, backtest, reliability, viability, comparison }: ReportData): Section[] {
  return present<Section>(
    ...(policy ? (policy.dams.length > 1 ? valleySections : lakeSections)(policy, backtest) : []),
    ...(fit ? fitSections(fit, !policy) : []),
    reliability && {
      id: "reliability",
      title: "The price of reliability",
      charts: reliabilityCharts(reliability),
      tables: [reliabilityTable(reliability.points, reliability.constraint)],
    },
    viability && { id: "viability", title: "Viability", charts: viabilityCharts(viability) },
    ...(comparison ? comparisonSections(comparison) : []),
    policy && { id: "convergence", title: "Convergence", charts: convergenceCharts(policy.summary) },
  ).filter((section) => section.tables || chartsIn(section).length > 0);
}

/** Every chart that applies, in the report's order. Nothing is drawn until a chart's `draw` is called. */
export const chartsOf = (data: ReportData): Chart[] => sectionsOf(data).flatMap(chartsIn);
