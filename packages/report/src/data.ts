import type { Backtest } from "@headrace/backtest";
import type { Calendar, Dam, Summary } from "@headrace/core";
import type { Comparison, Estimate, LimitValues, LinkPrices, Shortages, Simulation, Spread } from "@headrace/simulator";
import type { Fit, ReliabilityPoint } from "@headrace/study";
import type { MapPoint } from "@headrace/viability";

/** All that a report shows, as plain data that can be sent from a worker. Each part that is there gets its charts. */
export interface ReportData {
  name: string;
  /** How gains are counted, where they are not a plain sum. */
  notes: string[];
  warnings: string[];
  policy?: PolicyFindings;
  /** The model beside its records. */
  fit?: Fit;
  /** It is drawn only beside the `policy` that was tested. */
  backtest?: Backtest;
  /** `constraint` indexes the constraints of each point's summary. */
  reliability?: { name: string; constraint: number; points: ReliabilityPoint[] };
  viability?: { name: string; interpolated: boolean; points: MapPoint[] };
  comparison?: ComparisonFindings;
}

export interface Timeline {
  steps: number;
  calendar?: Calendar;
  /** For a plan from today. Lists by step or instant keep their indices, and are shown from here on. */
  firstStep?: number;
}

/** Where a constraint looks at storage. At each instant, `min` and `max` are its levels in hm3, if it has fixed ones. */
export interface Window {
  constraint: number;
  name: string;
  checks: { instant: number; min?: number; max?: number }[];
}

/** Storage by instant, in hm3. `missed` is about the constraints on this dam alone. */
export interface Trace {
  year: number;
  missed: boolean;
  storage: number[];
}

/** Releases against something that the operator sees, in groups of steps with like values of it. */
export interface Response {
  groups: { at: number; mean: number; p25: number; p75: number; count: number }[];
  /** Single steps, as the value and the release. */
  points: [number, number][];
}

export interface Reservoir {
  name: string;
  /** The least and the most that it ever holds, in hm3. */
  range: [number, number];
  windows: Window[];
  /** Pairs of hm3 and metres, if the study gives them. */
  elevation?: Dam["elevation"];
}

export interface DamFindings extends Reservoir {
  downstream?: number;
  storage: Spread[];
  release: Spread[];
  /** Means by step, in hm3. `inflow` includes arrivals. */
  inflow: number[];
  spill: number[];
  /** The mean of a year, in MWh. */
  energy: number;
  /** Where its `storage.min` varies. */
  underMinimum?: Shortages;
  traces: Trace[];
  /** The simulated years that miss a constraint on this dam. */
  missedYears: number;
  byPrice: Response;
  byInflow: Response;
  /** Of many regimes that the inflow tells, only a dry, a normal and a wet one. */
  waterValues: { step: number; regime?: string; storage: number; value: number }[];
}

/** A way for water, with the means of a year in hm3 and MWh. */
export interface Arc {
  kind: "turbines" | "spillway" | "gates" | "link" | "pump" | "withdrawal";
  /** Of a link. */
  name?: string;
  from: number;
  /** Undefined where the water leaves the valley. */
  to?: number;
  flow: number;
  energy: number;
  /** The mean time on the way, in steps. */
  delay: number;
}

export interface GainBin {
  from: number;
  to: number;
  /** Counts of years that hold every constraint, and that miss one. */
  held: number;
  missed: number;
}

/** A sum that a rule limits. Lists are by step, and have null where there is no value or no limit. */
export interface Band {
  /** Such as "Release and spill". */
  label: string;
  unit: "hm³" | "MWh" | "units";
  /** It is a storage, which is known at the instant that ends a step. */
  stored: boolean;
  values: (Spread | null)[];
  min: (number | null)[];
  max: (number | null)[];
}

/** In the order of the summary's constraints. */
export interface RuleFindings {
  /** Empty for a rule that states no linear limits. */
  bands: Band[];
  /** The steps that miss it in some year: the share of years, and the mean and the worst of those misses. */
  misses: { step: number; share: number; mean: number; max: number }[];
  /** It does not say by how much a step misses, so `misses` is empty. */
  unmeasured: boolean;
  /** The expected gain of the study solved again without it. Its error is 0 where it is exact. */
  without?: Estimate;
}

export interface PolicyFindings extends Timeline {
  summary: Summary;
  /** The name of the study's risk measure. */
  risk?: string;
  /** Of water values and the prices on links, per hm3. */
  unit: "currency" | "probability";
  /** How many regimes the policy has, if water values are shown for only some. */
  allRegimes?: number;
  scenarios: number;
  seed: number;
  gain: Simulation["gain"];
  gainBins: GainBin[];
  dams: DamFindings[];
  links?: LinkPrices;
  /** By step, the MWh of the whole valley less what pumps use. */
  energy: Spread[];
  /** For a study with gates, spillways, links or delays. `order` has the dams, upstream first. */
  network?: { order: readonly number[]; arcs: Arc[] };
  limits: LimitValues;
  /** For a study with a rule that has linear limits, is hard, has a cost, asks for the most or watches several dams. */
  rules?: RuleFindings[];
}

export interface ComparisonFindings extends Timeline {
  result: Comparison;
  /** `storage` is by dam and instant, from `storageYears` years of the policy's own study. */
  policies: { name: string; summary: Summary; storage: Spread[][] }[];
  storageYears: number;
  dams: Reservoir[];
}
