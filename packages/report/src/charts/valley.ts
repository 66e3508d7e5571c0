import { rect } from "@observablehq/plot";
import type { PolicyFindings, Timeline } from "../data";
import { type Chart, chart, type Drawing, innerWidth } from "../draw/chart";
import { FAN_COLUMNS, FAN_KEYS, fan, fanCells } from "../draw/fan";
import { fit, roomFor } from "../draw/names";
import { colourIn, type Ramp, rampAt, rampOf } from "../draw/style";
import { ahead, timeAxis, timeCells, timeHeads } from "../draw/time";
import { estimatedFrom, type Place, stores } from "./place";
import { riverOrder } from "./river";

/** With fewer dams or links than this, their own charts are overview enough. */
const LEAST_STRIPS = 3;

/** A strip of colour for each name, with a value for each step. */
function strips(timeline: Timeline, rows: { name: string; values: number[] }[], ramp: Ramp, width: number): Drawing {
  const room = roomFor(
    rows.map(({ name }) => name),
    width,
  );
  const cells = rows.flatMap(({ values }, row) =>
    ahead(
      timeline,
      values.map((value, step) => ({ row, step, value })),
    ),
  );
  return {
    height: 48 + rows.length * (rows.length > 12 ? 17 : 26),
    marginTop: 6,
    marginLeft: room + 12,
    x: timeAxis(timeline, width - room - 28),
    y: {
      domain: [rows.length - 0.5, -0.5],
      ticks: [...rows.keys()],
      tickFormat: (row: number) => fit(rows[row].name, room),
      label: null,
      grid: false,
    },
    color: { type: "identity" },
    marks: [
      rect(cells, {
        x1: "step",
        x2: ({ step }) => step + 1,
        y1: ({ row }) => row - 0.47,
        y2: ({ row }) => row + 0.47,
        fill: ({ value }) => colourIn(ramp, value),
        shapeRendering: "crispEdges",
      }),
    ],
    ramp,
  };
}

export function fillChart(policy: PolicyFindings): Chart | undefined {
  const lakes = riverOrder(policy.dams)
    .map(({ dam }) => policy.dams[dam])
    .filter(stores);
  if (lakes.length < LEAST_STRIPS) return undefined;
  const rows = lakes.map(({ name, storage, range: [low, high] }) => ({
    name,
    values: storage.slice(0, -1).map(({ p50 }) => (100 * (p50 - low)) / (high - low)),
  }));
  return chart({
    id: "fill",
    title: "How full each reservoir is",
    caption: `The median storage as each step starts, as a share of what can be used. ${estimatedFrom(policy)}`,
    rows: [
      ["dam", ...timeHeads(policy, "step"), "median_fill_percent"],
      ...rows.flatMap(({ name, values }) =>
        ahead(
          policy,
          values.map((value, step) => [name, ...timeCells(policy, step), value]),
        ),
      ),
    ],
    drawing: (width) => strips(policy, rows, rampAt("Full (%)", [10, 25, 40, 55, 70, 85, 95]), width),
  });
}

const LINK_MEANING = "What one more hm³ is worth to the dams below";

export function linksChart(policy: PolicyFindings): Chart | undefined {
  const { links, dams, unit } = policy;
  if (!links || links.links.length < LEAST_STRIPS) return undefined;
  const ordered = riverOrder(dams).flatMap(({ dam }) => links.links.filter(({ from }) => from === dams[dam].name));
  const rows = ordered.map(({ from, steps }) => ({ name: from, values: steps.map(({ mean }) => mean) }));
  const ramp = rampOf(
    `Mean price (${unit} per hm³)`,
    rows.flatMap(({ values }) => ahead(policy, values)),
  );
  return chart({
    id: "link-prices",
    title: "The price of water leaving each dam",
    caption: `${LINK_MEANING}. ${estimatedFrom(links)}`,
    rows: [
      ["from", "to", ...timeHeads(policy, "step"), "mean_price_per_hm3", "standard_error"],
      ...ordered.flatMap(({ from, to, steps }) =>
        ahead(
          policy,
          steps.map(({ mean, standardError }, step) => [from, to, ...timeCells(policy, step), mean, standardError]),
        ),
      ),
    ],
    drawing: (width) => strips(policy, rows, ramp, width),
  });
}

/** For the link below a dam, if it has one. */
export function linkChart({ policy, dam, index }: Place): Chart | undefined {
  const link = policy.links?.links.find(({ from }) => from === dam.name);
  if (!policy.links || !link) return undefined;
  const { from, to, steps } = link;
  return chart({
    id: `link-price-${index}`,
    title: `Price of water: ${from} → ${to}`,
    caption: `${LINK_MEANING}. ${estimatedFrom(policy.links)}`,
    rows: [
      ["from", "to", ...timeHeads(policy, "step"), ...FAN_COLUMNS.map((column) => `price_${column}_per_hm3`)],
      ...ahead(
        policy,
        steps.map((spread, step) => [from, to, ...timeCells(policy, step), ...fanCells(spread)]),
      ),
    ],
    drawing: (width) => ({
      x: timeAxis(policy, innerWidth(width)),
      y: { label: `Price (${policy.unit} per hm³)`, zero: true, nice: true },
      marks: [fan(policy, steps, "step")],
      keys: FAN_KEYS,
    }),
  });
}
