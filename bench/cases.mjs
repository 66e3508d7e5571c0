import { examplePath } from "./baseline.mjs";

const compliant = "criterion.use=compliant-gain";
const large = { against: "three-dams", megabytes: 1000 };
const solve = (name, ...settings) => ["solve", examplePath(name), ...settings.flatMap((setting) => ["--set", setting])];

/**
 * `against` names the baseline, and `times` is how many times faster the case must be. The time is the solver's own,
 * or the whole process's where `whole` is set. `megabytes` limits the process's peak memory.
 */
export const cases = () => [
  { name: "tourist, solving", args: solve("tourist"), against: "tourist", times: 100, megabytes: 150 },
  {
    name: "tourist, whole process",
    args: solve("tourist"),
    whole: true,
    against: "tourist",
    times: 12,
    megabytes: 150,
  },
  {
    name: "compliant-gain at 0.99",
    args: solve("tourist", compliant, "constraints.0.probability=0.99"),
    ...large,
    times: 45,
  },
  { name: "three levels, compliant-gain", args: solve("three-levels", compliant), ...large, times: 5 },
  {
    name: "viability, one solve",
    args: solve("tourist", "solver={use: viability, gain: 250136}"),
    ...large,
    times: 20,
  },
  {
    name: "viability map, 15 levels, whole process",
    args: ["frontier", examplePath("tourist"), "--levels=5:75:5", "--gains=20000:500000:20000"],
    whole: true,
    ...large,
    times: 4,
  },
];
