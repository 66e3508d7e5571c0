import { ruleY } from "@observablehq/plot";
import { sum } from "d3-array";
import type { PolicyFindings } from "../data";
import { type Chart, chart, innerWidth } from "../draw/chart";
import { FAN_COLUMNS, FAN_KEYS, fan, fanCells } from "../draw/fan";
import { ahead, stepName, timeAxis, timeCells, timeHeads } from "../draw/time";
import { megawattHours, periodOf } from "../wording";
import { estimatedFrom } from "./place";

export function energyChart(policy: PolicyFindings): Chart {
  const { energy, dams, network } = policy;
  const pumps = network?.arcs.some(({ kind }) => kind === "pump") ? ", less what pumps use" : "";
  const total = megawattHours(sum(energy, ({ mean }) => mean));
  return chart({
    id: "energy",
    title: "Energy through the year",
    caption: `What ${dams.length > 1 ? "all plants deliver" : "is delivered"} in each ${stepName(policy)}${pumps}. The mean of ${periodOf(policy)} is ${total} MWh. ${estimatedFrom(policy)}`,
    rows: [
      [...timeHeads(policy, "step"), ...FAN_COLUMNS.map((column) => `energy_${column}_mwh`)],
      ...ahead(
        policy,
        energy.map((spread, step) => [...timeCells(policy, step), ...fanCells(spread)]),
      ),
    ],
    drawing: (width) => ({
      x: timeAxis(policy, innerWidth(width)),
      y: { label: `Energy (MWh a ${stepName(policy)})`, nice: true },
      marks: [ruleY([0], { strokeOpacity: 0.4 }), fan(policy, energy, "step")],
      keys: FAN_KEYS,
    }),
  });
}
