import { HeadraceError } from "../../errors";
import type { Standing, Watch } from "./watch";

/** Puts a policy's stored tables in the order of today's standings, matching them by label. */
export function matchStandings<Table>(
  standings: readonly Pick<Standing, "label">[],
  labels: readonly string[],
  tables: readonly Table[],
): Table[] {
  const byLabel = new Map(labels.map((label, index) => [label, tables[index]]));
  return standings.map(({ label }) => {
    const table = byLabel.get(label);
    if (table !== undefined) return table;
    throw new HeadraceError(
      "plugin",
      "The policy was solved with constraint plugins that behave differently from those loaded. Load the versions that it was solved with, or solve it again.",
    );
  });
}

/** The standings that stand for "nothing missed so far": those with the most constraints still open. */
export function cleanStandings(standings: readonly Standing[], regime = 0): number[] {
  const scores = standings.map(
    ({ parts, shares, forfeit, lost }) =>
      parts.filter((part) => part >= 0).length + (forfeit ? -1 : Math.min(...shares) / 2) - lost.length,
  );
  const best = scores.reduce((a, b) => Math.max(a, b));
  return scores.flatMap((score, standing) =>
    score === best && standings[standing].regime === regime ? [standing] : [],
  );
}

/** What a policy stores beside its tables, by instant and standing. */
export function labelsOf({ standings }: Watch): string[][] {
  return standings.map((row) => row.map(({ label }) => label));
}
