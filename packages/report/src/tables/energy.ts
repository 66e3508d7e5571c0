import type { PolicyFindings } from "../data";
import { megawattHours, periodOf } from "../wording";
import type { Table } from "./table";

/** Undefined where there is one plant. */
export function energyTable(policy: PolicyFindings): Table | undefined {
  const links = policy.network?.arcs.filter(({ name, energy }) => name !== undefined && energy !== 0) ?? [];
  const rows = [...policy.dams, ...links].map(({ name = "", energy }) => [name, megawattHours(energy)]);
  return rows.length > 1 ? { heads: ["Plant", `Mean MWh of ${periodOf(policy)} (estimate)`], rows } : undefined;
}
