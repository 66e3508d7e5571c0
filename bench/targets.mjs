import { compileBaseline } from "./baseline.mjs";
import { headrace, medianSeconds, peakMegabytes, repeat, run } from "./measure.mjs";
import { check, figure, printHead, printRow, verdict } from "./print.mjs";

/** Memory counts as constant when several times the work takes at most this many times as much. */
const CONSTANT = 1.1;

function timeBaselines(names, { folder, budget, baseline, given }) {
  const times = new Map(given);
  const textbook = names.some((name) => !given.has(name)) && compileBaseline(folder, baseline);
  printHead("Baselines", "B is the time of `textbook three-dams`.", ["Baseline", "Seconds", "Answer"]);
  for (const name of names) {
    const runs = given.has(name) ? undefined : repeat(budget, () => run(textbook, [name]));
    if (runs) times.set(name, medianSeconds(runs));
    printRow(`textbook ${name}`, figure(times.get(name)), runs ? runs[0].text.trim() : "given, not measured");
  }
  return times;
}

export function printTargets(cases, settings) {
  const { folder, budget, given } = settings;
  const baselines = timeBaselines([...new Set(cases.map(({ against }) => against))], settings);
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
