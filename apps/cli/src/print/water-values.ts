import { formatNumber, type Problem } from "@headrace/core";
import type { WaterValue } from "@headrace/simulator";
import { dateCell, dateHead } from "../calendar";
import { paragraphs, table, volume } from "./text";

const SHOWN_STORAGES = 7;

function groupsOf<Key>(values: readonly WaterValue[], keyOf: (value: WaterValue) => Key): Map<Key, WaterValue[]> {
  const groups = new Map<Key, WaterValue[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(value);
  }
  return groups;
}

/** The middles of equal bands, which keeps clear of an empty lake and a full one. */
function spreadOver(storages: readonly number[]): readonly number[] {
  if (storages.length <= SHOWN_STORAGES) return storages;
  const band = storages.length / SHOWN_STORAGES;
  return Array.from({ length: SHOWN_STORAGES }, (_, index) => storages[Math.floor((index + 0.5) * band)]);
}

/** A table for each dam and regime. */
export function describeWaterValues(values: readonly WaterValue[], problem: Problem, unit: string): string {
  const largest = values.reduce(
    (most, { value }) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most),
    0,
  );
  const decimals = Math.max(0, Math.min(6, 3 - Math.floor(Math.log10(largest || 1e3))));
  const tables = [...groupsOf(values, ({ dam }) => dam)].flatMap(([dam, own]) =>
    [...groupsOf(own, ({ regime }) => regime)].map(([regime, cells]) => {
      const storages = spreadOver([...new Set(cells.map(({ storage }) => storage))]);
      const rows = [...groupsOf(cells, ({ step }) => step)].map(([step, row]) => [
        `${step}`,
        ...dateCell(problem, step),
        ...storages.map((storage) => {
          const value = row.find((cell) => cell.storage === storage)?.value ?? Number.NaN;
          return Number.isFinite(value) ? formatNumber(value, decimals) : "-";
        }),
      ]);
      const after = regime === undefined ? "" : `, after a "${regime}" ${problem.calendar?.step ?? "step"}`;
      return `${dam}${after}\n${table([["Step", ...dateHead(problem, "Date"), ...storages.map(volume)], ...rows], "r")}`;
    }),
  );
  return paragraphs(
    `Water values in ${unit} per hm3, by step (down) and storage at its start (across, hm3)`,
    ...tables,
    `They are slopes of the policy's own tables${problem.constraints.length > 0 ? ", with what the water does for the constraints while none has been missed" : ""}.${problem.dams.length > 1 ? " The other dams stand at their median storage." : ""}`,
  );
}
