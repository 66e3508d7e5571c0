import { type Delay, formatPercent, type Problem } from "@headrace/core";
import { listed } from "@headrace/report/text";
import { plural, volume } from "./text";

/** What a study has beyond dams in a row that sell at one price, a sentence for each kind of thing. */
export function describeNetwork({ dams, links, blocks, market, steps, calendar }: Problem): string[] {
  const travel = (delay: Delay): string => {
    const waits = delay.flat().reduce((sum, lag) => sum + lag.steps * lag.share, 0) / delay.length;
    return `${volume(waits)} ${calendar?.step ?? "step"}${volume(waits) === "1" ? "" : "s"}`;
  };
  const sentence = (head: string, items: readonly string[] = []): string[] =>
    items.length > 0 ? [`${head}: ${items.join(", ")}`] : [];
  const ways = links?.map(({ name, from, to, production }) => {
    const end = to === undefined ? "out of the valley" : `to ${dams[to].name}`;
    return `${name} (${production < 0 ? "pumps " : ""}from ${dams[from].name} ${end})`;
  });
  const shares = blocks?.(steps - 1, 1).map(({ share }) => formatPercent(share, 1).replace(".0%", "%"));
  const equal = shares?.every((share) => share === shares[0]);
  return [
    ...sentence(
      "Gates",
      dams.filter(({ gates }) => gates).map(({ name }) => name),
    ),
    ...sentence(
      "Overflows",
      dams.flatMap(({ name, overflow }) => (overflow === undefined ? [] : `${name} to ${dams[overflow].name}`)),
    ),
    ...sentence("Links", ways),
    ...sentence(
      "Delays",
      [...dams, ...(links ?? [])].flatMap(({ name, delay }) => (delay ? `${name} (${travel(delay)})` : [])),
    ),
    ...(shares
      ? [
          `Each step has ${plural(shares.length, "price block")}, of ${equal ? "equal length" : `${listed(shares)} of its hours`}.`,
        ]
      : []),
    ...(market ? [`The "${market.name}" market turns the valley's energy into gain.`] : []),
  ];
}
