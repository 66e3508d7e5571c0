import type { Link, Path } from "@headrace/core";
import type { Amount, LinkDefinition, StudyDefinition } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { sum } from "../sum";
import { byStep, eachStep, volumeOf } from "./amounts";
import { exceeds } from "./bounds";
import type { Clock } from "./clock";
import { damNames, findDam } from "./dams";
import { delayOf } from "./delay";
import { energyOf, isPower } from "./energies";

function linkOf(given: LinkDefinition, from: number, to: number | undefined, clock: Clock, path: Path): Link {
  const { name, shortageCost = 0, production = 0, value = 0 } = given;
  if (from === to)
    refuseAt(
      [...path, "to"],
      `is "${given.to}", the dam that the link starts from. Name another dam, or remove \`to\` if the water leaves the valley.`,
    );
  const limitOf = (amount: Amount, where: Path, step: number): number => {
    if (!isPower(amount)) return volumeOf(amount, where, { clock, step });
    if (production === 0)
      refuseAt(where, `is "${amount}", but the link has no \`production\`. Add that, or give a flow such as 40 m3/s.`);
    return energyOf(amount, where, clock, step) / Math.abs(production);
  };
  const max =
    given.max === undefined
      ? new Array<number>(clock.steps).fill(Infinity)
      : eachStep(given.max, clock, [...path, "max"], limitOf);
  const min = byStep(given.min ?? 0, clock, [...path, "min"]);
  const step = min.findIndex((least, each) => exceeds(least, max[each]));
  if (step >= 0)
    refuseAt(
      [...path, "min"],
      `is ${min[step]} hm3 in step ${step}, above max (${max[step]} hm3). Lower it, or raise the other.`,
    );
  const delay = delayOf(given.delay, clock, [...path, "delay"]);
  return {
    name,
    from,
    to,
    max,
    min: min.map((least, each) => Math.min(least, max[each])),
    shortageCost,
    production,
    value,
    delay,
  };
}

/** A loop of unlimited links whose weights sum to more than 0, by Bellman and Ford's method. */
function gainfulLoop(links: readonly Link[], weigh: (link: Link) => number): Link[] | undefined {
  const open = links.filter(({ to, max }) => to !== undefined && max.includes(Infinity));
  const best = new Map<number | undefined, Link[]>();
  for (let round = 0; round <= open.length; round++) {
    for (const link of open) {
      const way = [...(best.get(link.from) ?? []), link];
      if (sum(way.map(weigh)) <= sum((best.get(link.to) ?? []).map(weigh)) + 1e-9) continue;
      const start = way.findIndex(({ from }) => from === link.to);
      if (start >= 0) return way.slice(start);
      best.set(link.to, way);
    }
  }
  return undefined;
}

/** Water could go round such a loop any number of times in a step, so there would be no optimum. */
function checkLoops(links: readonly Link[], lowestPrice: number, faults: Faults): void {
  const tests: [weigh: (link: Link) => number, what: string, cure: string][] = [
    [
      ({ production }) => production,
      "makes energy from nothing",
      "A pump has a negative `production`, and uses more than its water can make.",
    ],
    [
      ({ production, value }) => value + lowestPrice * production,
      `earns without end${lowestPrice < 0 ? ` at the price of ${lowestPrice}` : ""}`,
      "Check their `value` and `production`.",
    ],
  ];
  for (const [weigh, what, cure] of tests) {
    const loop = gainfulLoop(links, weigh);
    if (!loop) continue;
    const names = loop.map(({ name }) => `"${name}"`).join(", ");
    faults.add(
      ["links", links.indexOf(loop[0])],
      `is in a loop of unlimited links that ${what}: ${names}. Give one of them a \`max\`. ${cure}`,
    );
    return;
  }
}

/** Undefined if there are none, or one is at fault. */
export function buildLinks(
  definition: StudyDefinition,
  clock: Clock | undefined,
  lowestPrice: number,
  faults: Faults,
): Link[] | undefined {
  if (!clock || !faults.isPresent("links") || !definition.links?.length) return undefined;
  const names = damNames(definition, faults);
  const links = definition.links.map((given, index, all) => {
    const path = ["links", index];
    if (!faults.isSound(...path)) return undefined;
    const twin = all.findIndex((other) => other?.name === given.name);
    if (twin < index || names.includes(given.name))
      faults.add(
        [...path, "name"],
        `is "${given.name}", like ${twin < index ? `links[${twin}]` : "a dam"}. Give each link a name of its own.`,
      );
    const from = findDam(given.from, names, [...path, "from"], faults);
    const to = given.to === undefined ? undefined : findDam(given.to, names, [...path, "to"], faults);
    if (from === undefined || (given.to !== undefined && to === undefined)) return undefined;
    return faults.attempt(() => linkOf(given, from, to, clock, path));
  });
  if (!links.every((link) => link !== undefined)) return undefined;
  checkLoops(links, lowestPrice, faults);
  return links;
}
