import { dot, line, type Markish, ruleY, text } from "@observablehq/plot";
import { max, sum } from "d3-array";
import type { DamFindings, PolicyFindings } from "../data";
import { type Chart, chart, isNarrow } from "../draw/chart";
import { fit } from "../draw/names";
import { COLOURS, rounded } from "../draw/style";
import { periodOf } from "../wording";
import { estimatedFrom, stores } from "./place";

const ROW = 34;
const LANE = 26;
/** The pixels that a dam's name and figures take. */
const FACTS = 290;

interface Spot {
  dam: number;
  lane: number;
}

/** One dam a row, upstream first. The branch with the most dams keeps its lane, and the others join it from the next. */
export function riverOrder(dams: readonly Pick<DamFindings, "downstream">[]): Spot[] {
  const above = (dam: number | undefined): number[] => [...dams.keys()].filter((each) => dams[each].downstream === dam);
  const basin = (dam: number): Spot[] => {
    const branches = above(dam)
      .map(basin)
      .sort((a, b) => b.length - a.length);
    return [
      ...branches.flatMap((spots, index) => spots.map((spot) => ({ ...spot, lane: spot.lane + Math.min(1, index) }))),
      { dam, lane: 0 },
    ];
  };
  return above(undefined).flatMap(basin);
}

export function riverChart(policy: PolicyFindings): Chart {
  const { dams } = policy;
  const spots = riverOrder(dams).map(({ dam, lane }, row) => {
    const { release, spill, range } = dams[dam];
    const [released, spilled] = [sum(release, ({ mean }) => mean), sum(spill)];
    return { ...dams[dam], dam, x: 14 + LANE * lane, row, released, spilled, room: range[1] - range[0] };
  });
  const most = max(spots, ({ released, spilled }) => released + spilled) || 1;
  const reaches = spots.map(({ x, row, downstream, released, spilled }) => {
    const below = spots.find(({ dam }) => dam === downstream);
    const path = [
      [x, row],
      ...(below
        ? [
            [below.x, row + 0.7],
            [below.x, below.row],
          ]
        : [[x, row + 0.55]]),
    ];
    return line(path, { curve: "bump-y", stroke: COLOURS.sky, strokeWidth: 1.5 + (9 * (released + spilled)) / most });
  });
  const left = (max(spots, ({ x }) => x) ?? 0) + 20;
  const name = ({ name, windows }: (typeof spots)[number], room: number): string =>
    fit(name, room) + (windows.length > 0 ? " ◆" : "");
  const facts = (spot: (typeof spots)[number]): string =>
    `${stores(spot) ? `Stores ${rounded(spot.room)}` : "No storage"}, releases ${rounded(spot.released)}, spills ${rounded(spot.spilled)}`;
  const start = left + FACTS;
  const hasBars = (width: number): boolean => !isNarrow(width) && width > start + 80;
  const bars = (width: number): Markish => {
    const at = (hm3: number): number => start + ((width - start) * hm3) / most;
    const bar = { y: "row", strokeWidth: 14 };
    return [
      ruleY(spots, { ...bar, x1: start, x2: (spot) => at(spot.released), stroke: COLOURS.water }),
      ruleY(spots, {
        ...bar,
        x1: (spot) => at(spot.released),
        x2: (spot) => at(spot.released + spot.spilled),
        stroke: COLOURS.spill,
      }),
    ];
  };
  return chart({
    id: "river",
    title: "The river",
    caption: `Water flows down the page, and a wider line carries more. Volumes are in hm³: the storage that can be used, and the mean release and spill of ${periodOf(policy)}. ${dams.some(({ windows }) => windows.length > 0) ? "◆ marks a dam with a constraint. " : ""}${estimatedFrom(policy)}`,
    rows: [
      ["dam", "downstream", "usable_storage_hm3", "mean_release_hm3", "mean_spill_hm3", "mean_energy_mwh"],
      ...spots.map(({ name, downstream, room, released, spilled, energy }) => [
        name,
        downstream === undefined ? undefined : dams[downstream].name,
        room,
        released,
        spilled,
        energy,
      ]),
    ],
    drawing: (width) => ({
      height: ROW * (dams.length + 0.3),
      marginTop: 0,
      marginRight: 0,
      marginBottom: 0,
      marginLeft: 0,
      x: { type: "identity", axis: null },
      y: { domain: [dams.length - 0.2, -0.5], axis: null, grid: false },
      marks: [
        reaches,
        hasBars(width) ? bars(width) : null,
        dot(spots.filter(stores), { x: "x", y: "row", symbol: "triangle", r: 7, fill: COLOURS.water }),
        dot(
          spots.filter((spot) => !stores(spot)),
          { x: "x", y: "row", r: 6.5, fill: COLOURS.water },
        ),
        text(spots, {
          x: left,
          y: "row",
          dy: -7,
          textAnchor: "start",
          fontWeight: 700,
          text: (spot) => name(spot, 0.85 * (Math.min(FACTS, width - left) - 20)),
        }),
        text(spots, { x: left, y: "row", dy: 7, textAnchor: "start", text: facts }),
      ],
      keys: [
        dams.some(stores) && { label: "Reservoir", shape: "triangle", colour: COLOURS.water },
        !dams.every(stores) && { label: "Run of river", shape: "dot", colour: COLOURS.water },
        hasBars(width) && { label: "Release", shape: "area", colour: COLOURS.water },
        hasBars(width) && { label: "Spill", shape: "area", colour: COLOURS.spill },
      ],
    }),
  });
}
