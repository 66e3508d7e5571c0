import { headrace, medianSeconds, peakMegabytes, repeat } from "./measure.mjs";
import { check, figure, printHead, printRow, verdict } from "./print.mjs";

/** Memory counts as constant when several times the work takes at most this many times as much. */
const CONSTANT = 1.1;

export function printTargets(cases, { folder, budget, given, baselines }) {
  const measure = ({ args, whole }) => {
    const command = { args: args(folder), whole };
    return repeat(budget, () => headrace(command));
  };
  printHead("Targets", "A time is the solver's own, unless it says whole process.", [
    "Case",
    "Seconds",
    "Against",
    "Times faster",
    "Target",
    "Peak MB",
    "Limit",
    "Met",
  ]);
  for (const chosen of cases) {
    const { name, against, times, megabytes, larger, binding } = chosen;
    const runs = measure(chosen);
    const [seconds, peak] = [medianSeconds(runs), peakMegabytes(runs)];
    const greater = larger ? peakMegabytes(measure(larger)) : 0;
    const ratio = baselines.get(against) / seconds;
    if (binding) {
      const binds = runs[0].result.constraints.every(({ multiplier }) => multiplier > 0);
      check(binds, `${name}: a constraint does not bind, so the case is easier than it says.`);
    }
    printRow(
      name,
      figure(seconds),
      `${against === "three-dams" ? "B" : against}${given.has(against) ? " (given)" : ""}`,
      figure(ratio),
      times,
      `${peak.toFixed(0)}${larger ? ` (${greater.toFixed(0)} for ${larger.name})` : ""}`,
      megabytes,
      times && verdict(ratio >= times && peak <= (megabytes ?? Infinity) && greater <= CONSTANT * peak),
    );
  }
}
