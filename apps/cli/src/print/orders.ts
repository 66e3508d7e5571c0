// The parts of a decision that only a network has.
import { formatPercent, type Problem } from "@headrace/core";
import type { Decision } from "@headrace/simulator";
import { megawattHours, table, volume } from "./text";

export function describeUnderWay({ underWay }: Decision): string | undefined {
  if (!underWay) return undefined;
  const arrivals = underWay.map((each) => `${volume(each.volume)} hm3 reach ${each.dam} in step ${each.step}`);
  return arrivals.length > 0 ? `Under way: ${arrivals.join("; ")}.` : "No water is under way.";
}

export function describeLinks({ links = [] }: Decision, problem: Problem): string {
  const lines = links.map(({ name, flow, energy, shortage }, index) => {
    const { from, to, production } = problem.links?.[index] ?? {};
    const way = `from ${problem.dams[from ?? 0].name} ${to === undefined ? "out of the valley" : `to ${problem.dams[to].name}`}`;
    const made = energy === 0 ? "" : `, which ${energy < 0 ? "uses" : "makes"} ${megawattHours(Math.abs(energy))} MWh`;
    const short = shortage ? ` That is ${volume(shortage)} hm3 short of its minimum.` : "";
    return `${name}: ${(production ?? 0) < 0 ? "pump" : "send"} ${volume(flow)} hm3 ${way}${made}.${short}`;
  });
  return lines.join("\n");
}

/** Every flow, with a column for each block. */
export function describeBlocks({ blocks, dams, links = [] }: Decision): string | undefined {
  if (!blocks) return undefined;
  const row = (label: string, flows: readonly (number | undefined)[] = [], show = volume): string[] => [
    label,
    ...flows.map((flow = 0) => show(flow)),
    show(flows.reduce((sum: number, flow = 0) => sum + flow, 0)),
  ];
  return table([
    ["Block", ...blocks.map((_, block) => `${block}`), "Step"],
    ["Share of the hours", ...blocks.map(({ share }) => formatPercent(share, 1))],
    ["Price per MWh", ...blocks.map(({ price }) => volume(price))],
    ...dams.flatMap(({ name, gates, blocks: own }) => [
      row(
        `${name}, release in hm3`,
        own?.map(({ release }) => release),
      ),
      ...(gates === undefined
        ? []
        : [
            row(
              `${name}, gates in hm3`,
              own?.map((block) => block.gates),
            ),
          ]),
    ]),
    ...links.map(({ name, blocks: own }) =>
      row(
        `${name}, flow in hm3`,
        own?.map(({ flow }) => flow),
      ),
    ),
    row(
      "Energy in MWh",
      blocks.map(({ energy }) => energy),
      megawattHours,
    ),
  ]);
}
