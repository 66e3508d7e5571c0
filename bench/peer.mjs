import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { LINEAR_GAP, MOST_ERROR } from "./cases.mjs";
import { headrace, median, repeat, run } from "./measure.mjs";
import { amount, check, figure, percent, printHead, printRow, verdict } from "./print.mjs";
import { compileOnStopt } from "./stopt-build.mjs";
import { linearChain, solveWritten } from "./studies.mjs";

const SOURCE = {
  name: "stopt-sddp",
  title: "StOpt's SDDP",
  headers: ["StOpt/sddp/backwardForwardSDDP.h", "coin/ClpSimplex.hpp"],
  libraries: ["Clp", "CoinUtils", "boost_timer"],
};

/** A measured gain may be over a true bound by this many standard errors. */
const ERRORS = 4;

/** Writes the numbers in the order in which linear-chain.h reads them. */
function writeValley(folder, { steps, dams, inflows, prices }) {
  const rows = dams.map(({ name }) => inflows.values[name]);
  const numbers = [
    [dams.length, steps, rows[0][0].length],
    dams.map(({ storage }) => storage.max),
    dams.map(({ storage }) => storage.initial),
    dams.map(({ release }) => release.max),
    dams.map(({ production }) => production),
    prices.values,
    rows[0].map((outcomes, step) => outcomes.map((_, outcome) => rows.map((row) => row[step][outcome]))),
  ];
  writeFileSync(join(folder, "valley.txt"), numbers.flat(3).join("\n"));
}

const gapOf = ({ bound, objective }) => 1 - objective / bound;
const reached = (result) => gapOf(result) <= LINEAR_GAP && result.standardError <= MOST_ERROR * result.objective;

/** Each run puts the optimum between its gain and its bound, so no gain may be over any bound. */
function agree(results) {
  const lowest = Math.min(...results.map(({ bound }) => bound));
  return results.every(({ objective, standardError }) => objective - ERRORS * standardError <= lowest);
}

/** Both tools in turns, with a new seed for each turn. */
function race(program, { args, paths, threads }, { folder, budget }) {
  const turns = repeat(budget, (done) => {
    const seed = done + 1;
    const theirs = run(program, [folder, LINEAR_GAP, MOST_ERROR, paths, threads, seed].map(String));
    const ours = headrace({ args: [...args, `--threads=${threads}`, "--set", `solver.seed=${seed}`], whole: true });
    return [JSON.parse(theirs.text), { ...ours.result, whole: ours.seconds }];
  });
  return [0, 1].map((side) => turns.map((turn) => turn[side]));
}

const usual = (results, key) => median(results.map((result) => result[key]));
const standing = (results) => `${amount(usual(results, "bound"))} (${percent(median(results.map(gapOf)))})`;

export function printPeer(cases, settings) {
  const program = compileOnStopt(settings.folder, SOURCE);
  if (!program) return;
  printHead(
    SOURCE.title,
    "The first dams of chain-30, without costs or final values. A time runs from the start of solving until the tool " +
      `has a policy whose simulated gain is within ${percent(LINEAR_GAP, 1)} of its bound, with a standard error of at ` +
      `most ${percent(MOST_ERROR)}. StOpt's policy is tried after every iteration, and only the trial that succeeds is ` +
      "timed. Headrace's time includes all its trials. Each run has its own seed. The bounds agree when no run's gain " +
      `is over another's bound by ${ERRORS} standard errors. The target is to be faster.`,
    [
      "Case",
      "Threads",
      "StOpt's bound (gap)",
      "Headrace's bound (gap)",
      "Agree",
      "StOpt, seconds (iterating alone)",
      "Headrace, seconds (whole process)",
      "Times faster",
      "Met",
    ],
  );
  for (const { name, dams, paths } of cases) {
    const study = linearChain(dams, LINEAR_GAP);
    const args = solveWritten(settings.folder, `linear-${dams}`, study);
    writeValley(settings.folder, study);
    for (const threads of [1, 2]) {
      const [theirs, ours] = race(program, { args, paths, threads }, settings);
      const ratio = usual(theirs, "seconds") / usual(ours, "seconds");
      const short = ours.filter((result) => !reached(result)).length;
      printRow(
        name,
        threads,
        standing(theirs),
        standing(ours),
        check(agree([...theirs, ...ours]), `${name}: a gain is over a bound, so the tools disagree.`),
        `${figure(usual(theirs, "seconds"))} (${figure(usual(theirs, "training"))})`,
        `${figure(usual(ours, "seconds"))} (${figure(usual(ours, "whole"))})`,
        figure(ratio),
        short > 0 ? `${verdict(false)}: gap or error too wide in ${short} of ${ours.length} runs` : verdict(ratio > 1),
      );
    }
  }
}
