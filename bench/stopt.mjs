import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { writeHeader } from "./baseline.mjs";
import { headrace, here, medianSeconds, repeat, run } from "./measure.mjs";
import { check, figure, printHead, printRow, verdict } from "./print.mjs";

/** Relative. The two add the same numbers in different orders. */
const TOLERANCE = 1e-10;

const FLAGS = [
  ..."-std=c++17 -O3 -march=native -fopenmp -DNDEBUG -I/usr/include/eigen3".split(" "),
  // The packaged library frees arrays that the program allocates, so both must align them as plain x86-64 does.
  "-DEIGEN_MAX_ALIGN_BYTES=16",
  "-DEIGEN_MALLOC_ALREADY_ALIGNED=1",
];

function missingTool() {
  const { error, status } = spawnSync("c++", [...FLAGS, "-E", "-x", "c++", "-"], {
    input: "#include <StOpt/dp/OptimizerBase.h>\n",
    stdio: ["pipe", "ignore", "ignore"],
  });
  if (error) return "a C++ compiler named c++";
  return status === 0 ? undefined : "StOpt, Eigen and OpenMP (on Debian, `apt install libstopt-dev`)";
}

export function printStopt(cases, { folder, budget, slow }) {
  const missing = missingTool();
  if (missing) return console.log(`\nThe comparison with StOpt is skipped: it needs ${missing}.`);
  const program = join(folder, "stopt");
  writeHeader(folder);
  run("c++", [...FLAGS, "-I", folder, here("stopt.cpp"), "-o", program, "-lstopt", "-lgeners"]);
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
