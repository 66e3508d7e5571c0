import { headrace, medianSeconds, repeat } from "./measure.mjs";
import { check, figure, percent, printHead, printRow } from "./print.mjs";

/** Long enough to hide a loop's start and end, while every array stays within a 32 KB first-level cache. */
const [RELEASES, POSITIONS, PRICES] = [200, 256, 20];
const series = (length, entry) => Array.from({ length }, (_, index) => entry(index));

const layout = ({ f64, i32, u16 }) => ({
  out: f64(POSITIONS),
  later: f64(series(POSITIONS + RELEASES, (cell) => 1000 * Math.sqrt(cell))),
  choices: u16(PRICES * POSITIONS),
  scratch: f64(RELEASES),
  starts: i32(series(RELEASES, (release) => RELEASES - 1 - release)),
  energy: f64(series(RELEASES, (release) => release)),
  cost: f64(series(RELEASES, (release) => release ** 2 / 10)),
  prices: f64(series(PRICES, (outcome) => 30 + 3 * outcome)),
  weights: f64(series(PRICES, () => 1 / PRICES)),
  targets: i32([0]),
  bounds: i32([0, RELEASES]),
});

/** Max-adds a second, in the best of many short rounds: noise can only slow a round down. */
function bestRate(maxAdds, call) {
  const calls = Math.ceil(2e7 / maxAdds);
  const rates = repeat({ runs: 200, seconds: 1 }, () => {
    const started = performance.now();
    for (let done = 0; done < calls; done++) call();
    return (1000 * calls * maxAdds) / (performance.now() - started);
  });
  return Math.max(...rates);
}

async function kernelRates() {
  const { createWorkspace } = await import("@headrace/kernels");
  const { arrays, kernels } = createWorkspace(layout);
  if (kernels.name !== "simd") throw new Error("The machine's limit needs WebAssembly SIMD.");
  const { out, later, choices, scratch, starts, energy, cost, prices, weights, targets, bounds } = arrays;
  const rows = { starts, energy, cost, varies: false, width: POSITIONS };
  const jobs = { count: 1, targets, bounds, offsets: starts, gains: energy, earnings: energy };
  return {
    chooseReleases: bestRate(RELEASES * POSITIONS * PRICES, () =>
      kernels.chooseReleases(out, choices, later, rows, { prices, weights }, 1, scratch, 0, POSITIONS),
    ),
    maximiseStage: bestRate(RELEASES * POSITIONS, () => kernels.maximiseStage(out, 0, later, 0, jobs, 1, POSITIONS)),
  };
}

export async function printLimit(cases, { folder, budget }) {
  const rates = await kernelRates();
  printHead(
    "The machine's limit",
    "On one thread. A max-add is one candidate release for one table entry. A kernel's rate is its best on data in " +
      "cache. A solve's max-adds are summed over its kernel calls in a separate run, and its time is all of solving.",
    ["Case", "Kernel", "Max-adds, millions", "Seconds", "Billions a second", "Kernel in cache", "Share"],
  );
  for (const { name, args, kernel } of cases) {
    const command = { args: [...args(folder), "--threads=1"] };
    const { maxAdds } = headrace(command, "count-max-adds.cjs");
    check(maxAdds[kernel] > 0, `${name}: no call of ${kernel} was counted.`);
    const total = Object.values(maxAdds).reduce((sum, count) => sum + count, 0);
    const seconds = medianSeconds(repeat(budget, () => headrace(command)));
    const figures = [total / 1e6, seconds, total / seconds / 1e9, rates[kernel] / 1e9].map(figure);
    printRow(name, `\`${kernel}\``, ...figures, percent(total / seconds / rates[kernel], 0));
  }
}
