// Each dam has a row, and under it a row for each way out of it. A way runs from its row, through a lane of its own on the
// left, to the dam that it feeds. So no two labels can meet, whatever the network.
import { dot, line, ruleX, text } from "@observablehq/plot";
import { max, sort } from "d3-array";
import type { Arc, PolicyFindings } from "../data";
import { type Chart, chart, isNarrow } from "../draw/chart";
import { fit, widthOf } from "../draw/names";
import { COLOURS, rounded } from "../draw/style";
import { stepName } from "../draw/time";
import { periodOf } from "../wording";
import { estimatedFrom, stores } from "./place";

/** In pixels. */
const ROW = 18;
const LANE = 18;
const STUB = 24;

const STYLES: Record<Arc["kind"], { label: string; colour: string; dash?: string }> = {
  turbines: { label: "Turbines", colour: COLOURS.sky },
  gates: { label: "Gates", colour: COLOURS.rule, dash: "9 3" },
  spillway: { label: "Spillway", colour: COLOURS.spill, dash: "3 3" },
  link: { label: "Link", colour: COLOURS.inflow },
  pump: { label: "Pump", colour: COLOURS.missed, dash: "9 3 3 3" },
  withdrawal: { label: "Withdrawal", colour: COLOURS.grey },
};

type Network = NonNullable<PolicyFindings["network"]>;

/** `row` is the way's own, and `end` that of the dam that it feeds. Lane 0 is the nearest to the dams. */
type Way = Arc & { row: number; end: number; lane: number };

function layOut({ order, arcs }: Network): { rows: number[]; ways: Way[]; length: number } {
  const [rows, ways]: [number[], Way[]] = [[], []];
  let length = 0;
  for (const dam of order) {
    rows[dam] = length++;
    for (const arc of arcs) if (arc.from === dam) ways.push({ ...arc, row: length, end: length++, lane: 0 });
    length += 0.5;
  }
  const joining = ways.flatMap((way) => (way.to === undefined ? [] : [Object.assign(way, { end: rows[way.to] })]));
  const apart = (a: Way, b: Way): boolean => Math.max(a.row, a.end) < Math.min(b.row, b.end);
  const placed: Way[] = [];
  for (const way of sort(joining, ({ row, end }) => Math.abs(end - row))) {
    while (placed.some((other) => other.lane === way.lane && !apart(way, other) && !apart(other, way))) way.lane++;
    placed.push(way);
  }
  return { rows, ways, length };
}

export function networkChart(policy: PolicyFindings, network: Network): Chart {
  const { dams } = policy;
  const { rows, ways, length } = layOut(network);
  const most = max(ways, ({ flow }) => flow) || 1;
  const lanes = max(ways, ({ lane }) => lane) ?? 0;
  const figures = ({ flow, energy, delay }: Arc): string =>
    `: ${rounded(flow)} hm³${energy === 0 ? "" : `, ${rounded(energy)} MWh`}${delay > 0 ? `, in ${rounded(delay)} ${stepName(policy)}${delay === 1 ? "" : "s"}` : ""}`;
  const nameOf = ({ kind, name = STYLES[kind].label, to }: Arc, width: number): string =>
    isNarrow(width) ? name : `${name} ${to === undefined ? "out of the valley" : `to ${dams[to].name}`}`;
  const spots = dams.map((dam, index) => ({
    ...dam,
    row: rows[index],
    last: max(ways, ({ from, row }) => (from === index ? row : undefined)),
    note: `${dam.windows.length > 0 ? " ◆" : ""}${stores(dam) ? `, stores ${rounded(dam.range[1] - dam.range[0])} hm³` : ""}`,
  }));
  return chart({
    id: "network",
    title: "The network",
    caption: `Under each dam are the ways out of it, with the mean flow and energy of ${periodOf(policy)} and any travel time. A wider line carries more, and a faint one nothing. ${dams.some(({ windows }) => windows.length > 0) ? "◆ marks a dam with a constraint. " : ""}${estimatedFrom(policy)}`,
    rows: [
      ["kind", "link", "from", "to", "mean_flow_hm3", "mean_energy_mwh", "delay_steps"],
      ...ways.map(({ kind, name, from, to, flow, energy, delay }) => [
        kind,
        name,
        dams[from].name,
        to === undefined ? undefined : dams[to].name,
        flow,
        energy,
        delay,
      ]),
    ],
    drawing(width) {
      const pitch = Math.min(LANE, (0.3 * width - STUB) / Math.max(1, lanes));
      const spine = 8 + STUB + lanes * pitch;
      const room = width - spine - 14;
      const labelled = (name: string, rest: string, share = 1): string =>
        fit(name, Math.max(60, share * room - widthOf(rest))) + rest;
      const lines = sort(ways, ({ flow }) => -flow).map(({ kind, to, row, end, lane, flow }) => {
        const x = spine - STUB - lane * pitch;
        const corners =
          to === undefined
            ? [[spine - STUB + 8, row]]
            : [
                [x, row],
                [x, end],
                [spine - 13, end],
              ];
        return line([[spine, row], ...corners], {
          stroke: STYLES[kind].colour,
          strokeDasharray: STYLES[kind].dash,
          strokeLinecap: "butt",
          strokeWidth: 1.2 + (Math.min(7, 0.6 * pitch) * flow) / most,
          strokeOpacity: flow > 0 ? 1 : 0.45,
        });
      });
      const head = { symbol: "triangle", r: 3.5, fill: COLOURS.ink } as const;
      const label = { x: spine + 12, y: "row", textAnchor: "start" } as const;
      return {
        height: ROW * (length + 0.2),
        marginTop: 0,
        marginRight: 0,
        marginBottom: 0,
        marginLeft: 0,
        x: { type: "identity", axis: null },
        y: { domain: [length - 0.5, -0.7], axis: null, grid: false },
        marks: [
          lines,
          dot(
            ways.filter(({ to }) => to !== undefined),
            { ...head, x: spine - 13, y: "end", rotate: 90 },
          ),
          dot(
            ways.filter(({ to }) => to === undefined),
            { ...head, x: spine - STUB + 6, y: "row", rotate: -90 },
          ),
          ruleX(spots, { x: spine, y1: "row", y2: "last", stroke: COLOURS.water, strokeWidth: 3, insetBottom: -3 }),
          dot(spots.filter(stores), { x: spine, y: "row", symbol: "triangle", r: 6, fill: COLOURS.water }),
          dot(
            spots.filter((spot) => !stores(spot)),
            { x: spine, y: "row", r: 6, fill: COLOURS.water },
          ),
          text(spots, { ...label, fontWeight: 700, text: ({ name, note }) => labelled(name, note, 0.9) }),
          text(ways, { ...label, text: (way) => labelled(nameOf(way, width), figures(way)) }),
        ],
        keys: [
          dams.some(stores) && { label: "Reservoir", shape: "triangle", colour: COLOURS.water },
          !dams.every(stores) && { label: "Run of river", shape: "dot", colour: COLOURS.water },
          ...Object.entries(STYLES).map(
            ([kind, style]) => ways.some((way) => way.kind === kind) && { ...style, shape: "line" as const, weight: 3 },
          ),
        ],
      };
    },
  });
}
