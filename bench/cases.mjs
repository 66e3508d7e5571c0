import { basename } from "node:path";
import { examplePath } from "./baseline.mjs";
import { linearChain, simulateTourist, solve, solveChain, solveWeeklyLake, solveWritten } from "./studies.mjs";

const compliant = "criterion.use=compliant-gain";
const large = { against: "three-dams", megabytes: 1000 };

/**
 * `args` prepares a case in a folder, and returns the CLI's arguments. `against` names the baseline, and `times` is how
 * many times faster the case must be. The time is the solver's own, or the whole process's where `whole` is set.
 * `megabytes` limits the process's peak memory. With `larger`, that case must take hardly more memory.
 * With `binding`, every constraint must have a multiplier above zero.
 */
export const targetCases = [
  { name: "tourist, solving", args: () => solve("tourist"), against: "tourist", times: 200, megabytes: 150 },
  {
    name: "tourist, whole process",
    args: () => solve("tourist"),
    whole: true,
    against: "tourist",
    times: 12,
    megabytes: 150,
  },
  { name: "three dams, exact", args: () => solve("three-dams"), ...large, times: 800, megabytes: 300 },
  { name: "four dams, exact", args: () => solve("four-dams"), ...large, times: 20, megabytes: 1500 },
  {
    name: "compliant-gain at 0.99",
    args: () => solve("tourist", compliant, "constraints.0.probability=0.99"),
    ...large,
    times: 100,
  },
  { name: "three levels, compliant-gain", args: () => solve("three-levels", compliant), ...large, times: 5 },
  {
    name: "viability, one solve",
    args: () => solve("tourist", "solver={use: viability, gain: 250136}"),
    ...large,
    times: 40,
  },
  {
    name: "viability map, 15 levels, whole process",
    args: () => ["frontier", examplePath("tourist"), "--levels=5:75:5", "--gains=20000:500000:20000"],
    whole: true,
    ...large,
    times: 4,
  },
  {
    name: "a million simulated years, whole process",
    args: (folder) => simulateTourist(folder, 1_000_000),
    whole: true,
    against: "three-dams",
    times: 40,
    larger: { name: "five million", args: (folder) => simulateTourist(folder, 5_000_000) },
  },
  { name: "52-step lake, one constraint", args: solveWeeklyLake, binding: true, ...large, times: 10 },
  { name: "daily-record, whole process", args: () => solve("daily-record"), whole: true, against: "three-dams" },
  ...[3, 12, 30, 100].map((dams) => ({
    name: `${dams} dams by DADP, with evaluation`,
    args: (folder) => solveChain(folder, "chain-30", dams, "dadp"),
    against: "three-dams",
    ...(dams === 30 && { ...large, times: 4 }),
  })),
];

export const studyCase = (file, times) => ({
  name: `${basename(file)}, whole process`,
  args: () => ["solve", file],
  whole: true,
  against: "three-dams",
  times,
});

/** The standard error that a gain by SDDP may have, as a share of it. */
export const MOST_ERROR = 0.0005;

/** The relative gap to which the linear chains are solved. */
export const LINEAR_GAP = 0.005;

/**
 * `gap` is the widest allowed, and `gain` the least. With `exact`, the arguments of the exact solve, `gain` is a share of
 * its optimum. A case without `args` is not run, for want of the option `needs`. The rest is as in `targetCases`.
 */
export const sddpCases = (iguacu) => [
  ...["three-dams", "four-dams"].map((name) => ({
    name,
    args: () => solve(name, "solver.use=sddp"),
    exact: solve(name, "solver.use=exact"),
    gap: 0.002,
    gain: 0.999,
  })),
  {
    name: "chain-12",
    args: (folder) => solveChain(folder, "chain-30", 12),
    gap: 0.003,
    gain: 8_846_000,
    against: "three-dams",
    times: 2,
  },
  { name: "chain-30", args: () => solve("chain-30"), gap: 0.005, gain: 27_940_000, ...large, times: 0.5 },
  {
    name: "chain-30-linear",
    args: (folder) => solveWritten(folder, "linear-30", linearChain(30, LINEAR_GAP)),
    gap: LINEAR_GAP,
    gain: 34_470_000,
    against: "three-dams",
    times: 30,
  },
  {
    name: "iguacu",
    needs: "--iguacu",
    ...(iguacu && { args: () => ["solve", iguacu], gap: 0.008, gain: 1632e6, against: "three-dams", times: 1 }),
  },
];

/** `paths` is the number of forward years an iteration with which StOpt is fastest. */
export const peerCases = [
  { name: "4 dams", dams: 4, paths: 4 },
  { name: "12 dams", dams: 12, paths: 4 },
  { name: "30 dams", dams: 30, paths: 2 },
];

export const methodCases = [3, 4, 12, 30, 100].map((dams) => ({
  name: `${dams} dams`,
  args: (folder, solver) => solveChain(folder, "chain-30", dams, solver),
  solvers: [...(dams <= 4 ? ["exact"] : []), "dadp", "sddp"],
}));

const [oneDam, twoDams, threeDams] = [
  { dams: 1, args: () => solve("tourist", "constraints=[]") },
  { dams: 2, args: (folder) => solveChain(folder, "three-dams", 2, "exact") },
  { dams: 3, args: () => solve("three-dams"), times: 20 },
];

/** `reading` is how stopt.cpp finds a later value. A `slow` case runs only with --slow. */
export const stoptCases = [
  { name: "one dam, interpolator", ...oneDam, reading: "interpolator" },
  { name: "one dam, table", ...oneDam, reading: "table" },
  { name: "two dams, interpolator", ...twoDams, reading: "interpolator" },
  { name: "two dams, table", ...twoDams, reading: "table" },
  { name: "three dams, table", ...threeDams, reading: "table" },
  { name: "three dams, interpolator", ...threeDams, reading: "interpolator", slow: true },
];

/** `kernel` is the one whose rate the solve is held against. */
export const limitCases = [
  { name: "tourist", args: () => solve("tourist"), kernel: "chooseReleases" },
  { name: "52-step lake", args: solveWeeklyLake, kernel: "chooseReleases" },
  { name: "three dams, exact", args: () => solve("three-dams"), kernel: "maximiseStage" },
  { name: "four dams, exact", args: () => solve("four-dams"), kernel: "maximiseStage" },
];

export const threadCases = [
  { name: "four dams, exact", args: () => solve("four-dams") },
  { name: "52-step lake on a grid of 0.25", args: (folder) => [...solveWeeklyLake(folder), "--set", "grid=0.25"] },
  { name: "30 dams by DADP, with evaluation", args: (folder) => solveChain(folder, "chain-30", 30, "dadp") },
  {
    name: "30 dams by DADP, with `wetness` and 5,000 years",
    args: () => solve("chain-30", "solver={use: dadp, information: wetness, iterations: 150, scenarios: 5000}"),
  },
  {
    name: "frontier of compliant-gain on a grid of 0.5, 8 probabilities, whole process",
    args: () => [
      "frontier",
      examplePath("tourist"),
      "--set",
      compliant,
      "--set",
      "grid=0.5",
      "--probabilities=0.985:0.999:0.002",
    ],
    whole: true,
  },
  {
    name: "ten million simulated years, whole process",
    args: (folder) => simulateTourist(folder, 10_000_000),
    whole: true,
  },
];
