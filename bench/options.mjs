import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";

export const USAGE = `Usage: pnpm bench -- [options] [WORD...]

A word selects the cases that have it in their name, or a whole table. "threads: four" selects within one table.
Without words, everything runs.

  targets   the grid solvers and the simulator, against the thesis's algorithms in C
  sddp      SDDP's gain, gap, time and memory, on one thread and on two
  methods   exact, dadp and sddp on chains of 3 to 100 dams
  stopt     the exact solver against StOpt's dynamic programming
  peer      SDDP against StOpt's SDDP, on linear chains
  limit     solves against the best rate of their kernels
  threads   two threads against one

  --skip WORD           leave out the cases that the word selects (repeatable)
  --quick               repeat each case up to 3 times, rather than 15
  --slow                also solve three dams through StOpt's interpolator, which takes hours
  --given NAME=SECONDS  take the time of the baseline tourist or three-dams as given (repeatable)
  --baseline FILE.c     compile another baseline
  --study FILE          time a study's whole process against B; other cases then run only if words select them
  --times N             how many times faster than B that study must be
  --iguacu FILE         the study of the Iguacu for the table sddp, since its record is not in the repository
  --help                print this`;

const [text, list, flag] = [{ type: "string" }, { type: "string", multiple: true, default: [] }, { type: "boolean" }];

function positive(written, option) {
  if (!(Number(written) > 0)) throw new Error(`${option} needs a number above zero, not "${written}".`);
  return Number(written);
}

function givenTime(written) {
  const [name, seconds = ""] = written.split("=");
  if (name !== "tourist" && name !== "three-dams")
    throw new Error("--given takes tourist=SECONDS or three-dams=SECONDS.");
  return [name, positive(seconds, `--given ${name}`)];
}

/** Package managers run a script from the repository's root, and say in INIT_CWD where the user was. */
function existing(path) {
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: the benchmark is not a cached task
  const file = resolve(process.env.INIT_CWD ?? ".", path);
  if (!existsSync(file)) throw new Error(`${file} does not exist.`);
  return file;
}

export function readOptions(args) {
  const { values, positionals } = parseArgs({
    // pnpm passes on the "--" that npm drops.
    args: args.filter((arg) => arg !== "--"),
    options: {
      skip: list,
      quick: flag,
      slow: flag,
      given: list,
      baseline: text,
      study: text,
      times: text,
      iguacu: text,
      help: flag,
    },
    allowPositionals: true,
  });
  const { skip, quick, slow, given, baseline, study, times, iguacu, help } = values;
  if (times !== undefined && !study) throw new Error("--times needs --study.");
  const named = (words, label) => words.some((word) => label.toLowerCase().includes(word.toLowerCase()));
  return {
    help,
    slow,
    selects: (label) => (positionals.length > 0 ? named(positionals, label) : !study) && !named(skip, label),
    budget: quick ? { runs: 3, seconds: 1 } : { runs: 15, seconds: 5 },
    given: new Map(given.map(givenTime)),
    baseline: baseline && existing(baseline),
    study: study && existing(study),
    iguacu: iguacu && existing(iguacu),
    times: times === undefined ? undefined : positive(times, "--times"),
  };
}
