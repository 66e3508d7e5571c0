import { MOST_ERROR } from "./cases.mjs";
import { headrace, medianSeconds, onOneAndTwoThreads, peakMegabytes } from "./measure.mjs";
import { amount, check, figure, percent, printHead, printRow, verdict } from "./print.mjs";

const COLUMNS = [
  "Case",
  "Gain",
  "At least",
  "Standard error",
  "Gap",
  "At most",
  "1 thread, seconds",
  "2 threads, seconds",
  "Times faster than B",
  "Target",
  "Peak MB",
  "Met",
  "Same output",
];

function measuredCells(chosen, { folder, budget, baselines }) {
  const { name, args, exact, gap, against, times, megabytes = Infinity } = chosen;
  const least = chosen.gain * (exact ? headrace({ args: exact }).result.objective : 1);
  const { sides, same } = onOneAndTwoThreads(budget, { args: args(folder), whole: true });
  const { result } = sides[0][0];
  check(result.solver === "sddp", `${name}: the solver is ${result.solver}, not sddp.`);
  check(result.boundFor === "true-volumes", `${name}: the bound is not one on true volumes.`);
  const [seconds, peak] = [sides.map(medianSeconds), peakMegabytes(sides.flat())];
  const error = result.standardError / result.objective;
  const ratios = times ? seconds.map((each) => baselines.get(against) / each) : [];
  const missed = Object.entries({
    gain: result.objective < least,
    "standard error": error > MOST_ERROR,
    gap: result.gap > gap,
    level: result.constraints.some(({ probability, required }) => probability < required),
    "time on 1 thread": ratios[0] < times,
    "time on 2 threads": ratios[1] < times,
    memory: peak > megabytes,
  }).flatMap(([target, isMissed]) => (isMissed ? [target] : []));
  return [
    amount(result.objective),
    amount(least),
    percent(error, 3),
    percent(result.gap),
    percent(gap, 1),
    ...seconds.map(figure),
    ratios.map(figure).join(" and "),
    times,
    peak.toFixed(0),
    missed.length > 0 ? `${verdict(false)}: ${missed.join(", ")}` : verdict(true),
    check(same, `${name}: the outputs differ between runs.`),
  ];
}

export function printSddp(cases, settings) {
  printHead(
    "SDDP",
    "Times are of the whole process, with default settings, except that chain-30-linear is given its gap. Three and " +
      `four dams must earn 99.9% of the exact optimum. A standard error may be ${percent(MOST_ERROR)} of the gain, and ` +
      "chain-30 may take 1,000 MB. Outputs are compared in full, apart from `seconds`.",
    COLUMNS,
  );
  for (const chosen of cases) {
    const { name, args, needs } = chosen;
    if (args) printRow(name, ...measuredCells(chosen, settings));
    else printRow(name, `not run without \`${needs}\``, ...Array(COLUMNS.length - 2));
  }
}
