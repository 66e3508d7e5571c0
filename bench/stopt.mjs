import { writeHeader } from "./baseline.mjs";
import { headrace, medianSeconds, repeat, run } from "./measure.mjs";
import { check, figure, printHead, printRow, verdict } from "./print.mjs";
import { compileOnStopt } from "./stopt-build.mjs";

/** Relative. The two add the same numbers in different orders. */
const TOLERANCE = 1e-10;

const SOURCE = { name: "stopt", title: "StOpt", headers: ["StOpt/dp/OptimizerBase.h"] };

export function printStopt(cases, { folder, budget, slow }) {
  writeHeader(folder);
  const program = compileOnStopt(folder, SOURCE);
  if (!program) return;
  printHead(
    "StOpt",
    "Both times are of solving alone, with the threads that each takes by default. StOpt finds later values through " +
      "its interpolator, as its examples do, or reads its table directly, which is faster.",
    ["Case", "Optimum", "Equal", "StOpt, seconds", "Headrace, seconds", "Times faster", "Target", "Met"],
  );
  const solved = new Map();
  for (const chosen of cases) {
    const { name, dams, reading, times } = chosen;
    if (chosen.slow && !slow) {
      printRow(name, "", "", "not run without `--slow`", "", "", "", "");
      continue;
    }
    const args = chosen.args(folder);
    const ours = solved.get(dams) ?? repeat(budget, () => headrace({ args }));
    solved.set(dams, ours);
    const theirs = repeat(budget, () => JSON.parse(run(program, [`${dams}`, reading]).text));
    const [{ objective }, optimum] = [theirs[0], ours[0].result.objective];
    const ratio = medianSeconds(theirs) / medianSeconds(ours);
    printRow(
      name,
      objective.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 }),
      check(Math.abs(objective / optimum - 1) <= TOLERANCE, `${name}: StOpt finds ${objective}, Headrace ${optimum}.`),
      figure(medianSeconds(theirs)),
      figure(medianSeconds(ours)),
      figure(ratio),
      times,
      times && verdict(ratio >= times),
    );
  }
}
