import type { Policy, PolicyData } from "@headrace/core";
import { createValleyPolicy, matchTable, type ValleyModel } from "@headrace/core/tables";
import type { Scenes } from "./scenes";
import type { Prices } from "./subproblem";
import type { SolvedWindow } from "./windows";

export type DadpData = {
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
};

/**
 * With one dam a window, one plan for each outflow finds the best releases. With wider windows it is nearly so: on the
 * example valleys, keeping every plan or passing down the river again changes the gain by less than its error.
 */
export function effortFor(window: number, dams: number): Pick<DadpData, "breadth" | "passes"> {
  return { breadth: window === 1 ? 1 : 2, passes: window > 1 && dams <= window ? 3 : 1 };
}

export function dadpPolicy(
  model: ValleyModel,
  scenes: Scenes,
  { windows, standings, multipliers, breadth, passes }: DadpData,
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
  return createValleyPolicy(model, { factors, multipliers, breadth, passes, information: scenes.rule });
}
