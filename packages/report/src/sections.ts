import { gainChart } from "./charts/gain";
import { stores } from "./charts/place";
import { storageChart } from "./charts/storage";
import { waterValueCharts } from "./charts/water-values";
import type { ReportData } from "./data";
import type { Chart } from "./draw/chart";

export function chartsOf({ policy }: ReportData): Chart[] {
  if (!policy) return [];
  const places = policy.dams.map((dam, index) => ({ policy, dam, index })).filter(({ dam }) => stores(dam));
  return [...places.map(storageChart), gainChart(policy), ...places.flatMap(waterValueCharts)];
}
