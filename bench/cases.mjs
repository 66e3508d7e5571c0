import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { examplePath, readExample } from "./baseline.mjs";

const compliant = "criterion.use=compliant-gain";
const large = { against: "three-dams", megabytes: 1000 };
const solve = (name, ...settings) => ["solve", examplePath(name), ...settings.flatMap((setting) => ["--set", setting])];

/** chain-30.yaml cut short, or continued with copies of its lower dams. */
function chain(folder, count) {
  const study = readExample("chain-30");
  const models = Array.from({ length: count }, (_, index) => study.dams[index < 30 ? index : 3 + (index % 27)]);
  const dams = models.map((dam, index) => ({
    ...dam,
    name: `dam${index + 1}`,
    downstream: index + 1 < count ? `dam${index + 2}` : undefined,
  }));
  const values = Object.fromEntries(dams.map(({ name }, index) => [name, study.inflows.values[models[index].name]]));
  const file = join(folder, `chain-${count}.json`);
  writeFileSync(file, JSON.stringify({ ...study, dams, inflows: { values }, solver: { use: "dadp" } }));
  return { name: `${count} dams by DADP, with evaluation`, args: ["solve", file], against: "three-dams" };
}

/**
 * `against` names the baseline, and `times` is how many times faster the case must be. The time is the solver's own,
 * or the whole process's where `whole` is set. `megabytes` limits the process's peak memory.
 */
export const cases = (folder) => [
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
  { name: "three dams, exact", args: solve("three-dams"), ...large, times: 500, megabytes: 300 },
  { name: "four dams, exact", args: solve("four-dams"), ...large, times: 10, megabytes: 2000 },
  chain(folder, 3),
  chain(folder, 12),
  { ...chain(folder, 30), ...large, times: 2 },
  chain(folder, 100),
];
