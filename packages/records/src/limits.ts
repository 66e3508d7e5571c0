import { formatNumber, HeadraceError } from "@headrace/core";

/** The most that a record may hold, and that a workbook may unpack to. Check a file's size before reading it. */
export const MOST_RECORD_BYTES = 200_000_000;

const LIMITS = { bytes: MOST_RECORD_BYTES, lines: 3_000_000, cells: 25_000_000 };

export function checkSize(count: number, measure: keyof typeof LIMITS, file?: string, verb = "has"): void {
  if (count <= LIMITS[measure]) return;
  const limit = measure === "bytes" ? `${MOST_RECORD_BYTES / 1e6} MB` : `${formatNumber(LIMITS[measure])} ${measure}`;
  const message = `This record is too large: it ${verb} more than the limit of ${limit}. Export fewer series, or daily means.`;
  throw new HeadraceError("too-large", [{ file, message }]);
}
