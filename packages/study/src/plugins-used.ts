import type { PluginKind } from "@headrace/core";
import { isRecord, type StudyDefinition } from "./definition";

/** The plugins that a study names, each once. */
export function pluginsUsed({
  dams,
  inflows,
  prices,
  constraints = [],
  criterion,
  risk,
  market,
  solver,
}: StudyDefinition): { kind: PluginKind; name: string }[] {
  const information = solver?.information;
  const uses: Record<PluginKind, readonly unknown[]> = {
    production: dams.map(({ production }) => production),
    gain: dams.flatMap(({ gains = [] }) => gains),
    evaporation: dams.map(({ evaporation }) => evaporation),
    "final-value": dams.map(({ finalValue }) => finalValue),
    constraint: constraints,
    criterion: [criterion],
    memory: [inflows?.memory, prices?.memory],
    market: [market],
    risk: [risk],
    solver: [solver],
    information: [typeof information === "string" ? { use: information } : information],
  };
  return (Object.keys(uses) as PluginKind[]).flatMap((kind) => {
    const names = uses[kind].flatMap((each) => (isRecord(each) && typeof each.use === "string" ? [each.use] : []));
    return [...new Set(names)].map((name) => ({ kind, name }));
  });
}
