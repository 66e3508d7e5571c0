import { lineY, rect } from "@observablehq/plot";
import { groups } from "d3-array";
import type { DamFindings } from "../data";
import { type Chart, chart, innerWidth } from "../draw/chart";
import { colourIn, type Ramp, rampOf } from "../draw/style";
import { ahead, byTime, stepName, timeAxis, timeCells, timeHeads } from "../draw/time";
import { naming, type Place } from "./place";

interface Patch {
  step: number;
  until?: number;
  storage: number;
  upTo?: number;
  colour: string;
}

/**
 * A value stands until the next step and up to the next storage that has one, since it is the slope over that span.
 * Neighbours of one colour in a step are drawn as one, which keeps a page of weekly steps small.
 */
function patchesOf(values: DamFindings["waterValues"], ramp: Ramp, steps: number, top: number): Patch[] {
  const ends = (read: "step" | "storage", last: number): Map<number, number> => {
    const starts = [...new Set(values.map((value) => value[read]))];
    return new Map(starts.map((start, index) => [start, starts[index + 1] ?? last]));
  };
  const [until, upTo] = [ends("step", steps), ends("storage", top)];
  const patches: Patch[] = [];
  for (const { step, storage, value } of values.filter(({ storage }) => storage < top)) {
    const [last, colour] = [patches.at(-1), colourIn(ramp, value)];
    if (last?.step === step && last.upTo === storage && last.colour === colour) last.upTo = upTo.get(storage);
    else patches.push({ step, until: until.get(step), storage, upTo: upTo.get(storage), colour });
  }
  return patches;
}

/** One for each regime that is shown, all on one scale. */
export function waterValueCharts({ policy, dam, index }: Place): Chart[] {
  if (dam.waterValues.length === 0) return [];
  const ramp = rampOf(
    `Water value (${policy.unit} per hm³)`,
    dam.waterValues.map(({ value }) => value),
  );
  const { interpolated, approximate, constraints } = policy.summary;
  const caption = [
    "What one more hm³ is worth",
    constraints.length > 0 ? ", with what it does for the constraints, while none has been missed" : "",
    policy.dams.length > 1 ? ". The other dams stand at their median storage" : "",
    `. These are ${interpolated || approximate ? "estimates, from the" : "the exact"} slopes of the policy's own tables.`,
    " The colours change at quantiles of the values, so the scale is uneven.",
    policy.allRegimes
      ? ` The policy has ${policy.allRegimes} regimes; "headrace water-values --out" saves them all.`
      : "",
  ].join("");
  const medians = ahead(
    policy,
    dam.storage.map(({ p50 }) => p50),
  );
  return groups(dam.waterValues, ({ regime }) => regime).map(([regime, values], number) =>
    chart({
      ...(regime === undefined
        ? naming(policy.dams, index, "water-values", "Water values")
        : naming(
            policy.dams,
            index,
            `water-values-regime${number}`,
            `Water values after a "${regime}" ${stepName(policy)}`,
          )),
      caption,
      rows: [
        ["dam", ...timeHeads(policy, "step"), "storage_hm3", `water_value_${policy.unit}_per_hm3`],
        ...values.map(({ step, storage, value }) => [dam.name, ...timeCells(policy, step), storage, value]),
      ],
      drawing: (width) => ({
        x: timeAxis(policy, innerWidth(width)),
        y: { label: "Storage (hm³)", domain: dam.range, grid: false },
        color: { type: "identity" },
        marks: [
          rect(patchesOf(values, ramp, policy.steps, dam.range[1]), {
            x1: "step",
            x2: "until",
            y1: "storage",
            y2: "upTo",
            fill: "colour",
            shapeRendering: "crispEdges",
          }),
          lineY(medians, { x: byTime(policy), stroke: "white", strokeWidth: 4.5 }),
          lineY(medians, { x: byTime(policy), stroke: "black", strokeWidth: 2 }),
        ],
        ramp,
        keys: [{ label: "Median storage", shape: "line", colour: "black" }],
      }),
    }),
  );
}
