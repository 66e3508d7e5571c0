import { ruleY, text } from "@observablehq/plot";
import { sort } from "d3-array";
import type { PolicyFindings } from "../data";
import { type Chart, chart } from "../draw/chart";
import { fit, roomFor } from "../draw/names";
import { COLOURS, rounded } from "../draw/style";
import { limitName, limitsMeaning } from "../tables/limits";

const ROW = 22;
/** The chart has the limits that are worth the most, and its CSV has them all. */
const SHOWN = 15;

/** Undefined if no limit ever binds. */
export function limitsChart({ limits: result, firstStep }: PolicyFindings): Chart | undefined {
  const binding = result.limits.filter((limit) => limit.binding.mean > 0);
  if (binding.length === 0) return undefined;
  const shown = sort(binding, (limit) => -(limit.value ?? limit.binding).mean)
    .slice(0, SHOWN)
    .map((limit, row) => ({ row, name: limitName(limit), share: 100 * limit.binding.mean, value: limit.value?.mean }));
  const valued = shown.some(({ value }) => value !== undefined);
  const trace = 1e-6 * Math.max(1, shown[0].value ?? 0);
  const some = binding.length > SHOWN ? [`These are the first ${SHOWN} of the ${binding.length} that bind.`] : [];
  return chart({
    id: "limits",
    title: "The limits that bind",
    caption: [...some, ...limitsMeaning(result, firstStep)].join(" ").replaceAll("hm3", "hm³"),
    rows: [
      ["name", "limit", "max_hm3", "binding_share", "binding_share_error", "value_per_hm3", "value_per_hm3_error"],
      ...result.limits.map(({ name, kind, max, binding: { mean, standardError }, value }) => [
        ...[name, kind, max, mean, standardError],
        ...[value?.mean, value?.standardError],
      ]),
    ],
    drawing(width) {
      const room = roomFor(
        shown.map(({ name }) => name),
        width,
      );
      const figure = { frameAnchor: "right", textAnchor: "end", dx: 56 } as const;
      return {
        height: ROW * shown.length + 64,
        marginTop: 22,
        marginLeft: room + 12,
        marginRight: valued ? 60 : 16,
        x: { label: "Steps in which it binds (%)", domain: [0, 100], grid: true, ticks: [0, 25, 50, 75, 100] },
        y: { domain: [shown.length - 0.5, -0.5], axis: null, grid: false },
        marks: [
          ruleY(shown, { y: "row", x1: 0, x2: "share", stroke: COLOURS.water, strokeWidth: 14 }),
          text(shown, { y: "row", x: 0, dx: -6, textAnchor: "end", text: ({ name }) => fit(name, room) }),
          valued
            ? text(shown, {
                ...figure,
                y: "row",
                text: ({ value = 0 }) => rounded(Math.abs(value) > trace ? value : 0),
              })
            : null,
          valued ? text(["One more hm³"], { ...figure, frameAnchor: "top-right", dy: -16, fontWeight: 700 }) : null,
        ],
      };
    },
  });
}
