import { formatNumber } from "@headrace/core";
import type { Comparison, Estimate } from "@headrace/simulator";
import { amount, distinct } from "../wording";
import type { Table } from "./table";

type Entry = Comparison["policies"][number];

/** Each figure has a row with its title alone, and then one for each policy. */
export function comparisonTable({ policies }: Comparison, files: readonly string[], firstStep = 0): Table {
  const scale = Math.max(...policies.map(({ gain }) => Math.abs(gain.mean)));
  const section = (
    title: string,
    read: (entry: Entry) => Entry["gain"],
    show: (value: number) => string,
  ): string[][] => {
    const cell = ({ mean, standardError }: Estimate, sign = ""): string =>
      `${mean > 0 ? sign : ""}${show(mean)} ± ${show(standardError)}`;
    const rows = policies.map((entry, index) => [
      `  ${files[index]}`,
      cell(read(entry)),
      index > 0 ? cell(read(entry).difference, "+") : "",
    ]);
    return [[title], ...rows];
  };
  const held = distinct(policies[0].constraints).flatMap((name, index) =>
    section(
      `Years held, ${name}`,
      ({ constraints }) => constraints[index],
      (share) => `${formatNumber(100 * share, 2)}%`,
    ),
  );
  const rows = [
    ...section(
      "Gain",
      ({ gain }) => gain,
      (value) => amount(value, scale),
    ),
    ...held,
    ...section(
      `Spill, hm3 ${firstStep ? "from today" : "a year"}`,
      ({ spill }) => spill,
      (value) => formatNumber(value, 2),
    ),
    ...section(
      `Energy, MWh ${firstStep ? "from today" : "a year"}`,
      ({ energy }) => energy,
      (value) => amount(value, Math.max(...policies.map(({ energy }) => Math.abs(energy.mean)))),
    ),
  ];
  return { heads: ["", "Mean", "Paired difference"], rows };
}
