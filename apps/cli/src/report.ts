import type { ReportData } from "@headrace/report";
import type { Command } from "commander";
import { withOutput } from "./files";

export interface ReportFlag {
  report?: string;
}

export const withReport = (command: Command): Command =>
  command.option("--report <html>", "also save a report with charts, as one HTML file");

export const reportSaved = (file: string | undefined): string | undefined => file && `Report saved to ${file}`;

/**
 * Does `work`, and if a file is named saves the report on its result. The file is opened first, so that a bad path is
 * refused before a long solve. The drawing libraries are slow to load, so only a report loads them.
 */
export function reported<Result>(
  file: string | undefined,
  work: () => Promise<Result>,
  findings: (report: typeof import("@headrace/report"), result: Result) => ReportData | Promise<ReportData>,
): Promise<Result> {
  return withOutput(file, async (write) => {
    const result = await work();
    if (write) {
      const [report, { reportPage }] = await Promise.all([import("@headrace/report"), import("@headrace/report/page")]);
      write(reportPage(await findings(report, result)));
    }
    return result;
  });
}
