import { headrace, medianSeconds, repeat } from "./measure.mjs";
import { amount, figure, percent, printHead, printRow } from "./print.mjs";

/** What losses are counted from, and its name. */
function referenceOf(results) {
  const exact = results.find(({ solver }) => solver === "exact");
  if (exact) return [exact.objective, "optimum"];
  return [
    Math.min(...results.filter(({ boundFor }) => boundFor === "true-volumes").map(({ bound }) => bound)),
    "bound",
  ];
}

export function printMethods(cases, { folder, budget }) {
  printHead(
    "Methods",
    "The chain of `examples/chain-30.yaml`, cut short or continued, with each solver's default settings. A loss is " +
      "counted from the optimum on the grid where `exact` fits, and `sddp` can beat that, since its releases are not " +
      "held to the grid. Elsewhere it is counted from the lowest bound on true volumes, so the true loss is smaller. " +
      "After ± comes its standard error. A gap is to the solver's own bound, and a time is of the whole process.",
    ["Chain", "Solver", "Gain", "Loss", "Counted from", "Gap", "Seconds"],
  );
  for (const { name, args, solvers } of cases) {
    const measured = solvers.map((solver) => {
      const command = { args: args(folder, solver), whole: true };
      const runs = repeat(budget, () => headrace(command));
      return { ...runs[0].result, seconds: medianSeconds(runs) };
    });
    const [best, reference] = referenceOf(measured);
    for (const { solver, objective, standardError, gap, seconds } of measured) {
      const loss = `${percent(1 - objective / best)}${standardError > 0 ? ` ± ${percent(standardError / best)}` : ""}`;
      printRow(name, `\`${solver}\``, amount(objective), loss, reference, percent(gap), figure(seconds));
    }
  }
}
