import { existsSync } from "node:fs";
import { HeadraceError } from "@headrace/core";
import { writeAtomically } from "@headrace/study/node";
import type { Command } from "commander";
import { print } from "../terminal";

const STARTER = `# A Headrace study. Volumes are in hm3, and prices are per MWh.
# Check it with \`headrace validate\`, and solve it with \`headrace solve\`.
version: 2
name: My lake

# Steps 0 to 5 run between instants 0 to 6. Instant t is the start of step t.
steps: 6

# The volume step. Results are exact when every volume is a multiple of it.
# Leave it out to have one chosen.
grid: 1

dams:
  - name: lake
    storage: {min: 10, max: 100, initial: 60}
    release: {max: 30}  # in one step; a list gives one value a step
    production: 70      # MWh per hm3, or {use: curve, points: [[0, 0], [20, 1500], [30, 2100]]}
    wearCost: 2         # times the release squared
    # Without a final value the lake is emptied by the last step.
    finalValue: {use: shortfall, target: 60, weight: 200}

# \`headrace plugins\` lists the constraints and their options.
constraints:
  - use: tourist
    min: 75           # storage is at least this ...
    at: [3, 4]        # ... at all of these instants ...
    probability: 0.9  # ... in this share of years

# One row a step. The entries of a row are equally likely, unless \`weights\` has a row for them.
inflows:
  values:
    lake:
      - [6, 12, 18, 30]
      - [5, 10, 16, 26]
      - [2, 6, 10, 16]
      - [0, 2, 4, 8]
      - [1, 3, 6, 10]
      - [4, 8, 14, 22]

# Independent of the inflows. A bare number is a known price.
prices:
  values:
    - [45, 60, 90]
    - [40, 55, 80]
    - [35, 50, 70]
    - [30, 45, 65]
    - [35, 50, 75]
    - 60

# More keys, for a real river (see docs/study-file.md):
#   calendar: {start: 2027-04-01, step: month}  allows dates, and flows such as 4 m3/s
#   inflows.records and prices.record           read your own files in place of \`values\`; then try \`headrace backtest\`
#   today, prices.forward, inflows.forecast     plan from today's storage, with what is known of the coming months
#   release.min, shortageCost, release.outages, evaporation and gains, in a dam
#   decide: before-inflow, discount, horizon: endless, and risk
`;

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented starter study")
    .argument("[file]", "where to write it", "study.yaml")
    .action(async (file: string) => {
      if (existsSync(file))
        throw new HeadraceError("invalid", [
          { file, message: "It already exists. Give another name, or move it first." },
        ]);
      await writeAtomically(file, (write) => write(STARTER));
      print(`Wrote ${file}. Next: headrace solve ${file} --out policy.headrace`);
    });
}
