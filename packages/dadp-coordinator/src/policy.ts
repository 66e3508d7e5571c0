import { isOnGrid, type Policy, type PolicyData } from "@headrace/core";
import { createValleyPolicy, matchTable, usualEffort, type ValleyModel } from "@headrace/core/tables";
import type { Scenes } from "./scenes";
import type { Prices } from "./subproblem";
import type { SolvedWindow } from "./windows";

export type DadpData = {
  information: string;
  fitted: PolicyData;
  /** By dam. They are kept, with the dams' names, for another solve to start from. */
  dams: string[];
  prices: Prices;
  /** Those that the windows were solved with, which need not be those of the bound. */
  multipliers: number[];
  standings: string[][][];
  windows: SolvedWindow[];
  breadth: number;
  passes: number;
  stride: number;
};

/** With one dam a window, one plan for each outflow finds the best releases. A river that is one window gets every chance to. */
export function effortFor(model: ValleyModel, window: number): Pick<DadpData, "breadth" | "passes" | "stride"> {
  if (!isOnGrid(model.problem) || (window > 1 && model.dams.length > window)) return usualEffort(model);
  return window === 1 ? { breadth: 1, passes: 1, stride: 1 } : { breadth: 2, passes: 3, stride: 1 };
}

export function dadpPolicy(
  model: ValleyModel,
  scenes: Scenes,
  { windows, standings, multipliers, breadth, passes, stride }: DadpData,
): Policy {
  const factors = scenes.states.map((length, instant) =>
    Array.from({ length }, (_, state) =>
      windows.map(({ members, weight, values }) => ({
        members,
        weight,
        table: matchTable(model, members, instant, standings, values[instant][state]),
      })),
    ),
  );
  return createValleyPolicy(model, { factors, multipliers, breadth, passes, stride, information: scenes.rule });
}
