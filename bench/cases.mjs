import { examplePath } from "./baseline.mjs";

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
];
