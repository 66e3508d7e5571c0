// The limits of a valley's plant: when each binds, and the same valley with one of them raised.
import { capacityOf, floorOf, isReversible, isRunOfRiver, type Problem, type StepRecord } from "@headrace/core";

/** A flow or a storage within this share of its limit is at it. */
const NEAR = 1e-6;

export interface Limit {
  kind: "turbines" | "storage" | "gates" | "link" | "pump";
  name: string;
  /** Of its dam, or of its link. */
  index: number;
  /** By step, in hm3. */
  max: readonly number[];
}

/** A limit of 0 is a closure, and stays one. */
const isOpen = (most: number): boolean => most > 0 && most < Infinity;

export function limitsOf({ dams, links = [], firstStep }: Problem): Limit[] {
  const ofDams = dams.flatMap((dam, index): Limit[] => [
    { kind: "turbines", name: dam.name, index, max: dam.release.max },
    { kind: "storage", name: dam.name, index, max: isRunOfRiver(dam) ? [] : dam.storage.max },
    { kind: "gates", name: dam.name, index, max: dam.gates ?? [] },
  ]);
  const ofLinks = links.map(
    ({ name, production, max }, index): Limit => ({ kind: production < 0 ? "pump" : "link", name, index, max }),
  );
  return [...ofDams, ...ofLinks].filter(({ max }) => max.slice(firstStep).some(isOpen));
}

/** In hm3. That of a lake is its live storage. */
export const sizeOf = ({ dams }: Problem, { kind, index, max }: Limit): number =>
  kind === "storage" ? capacityOf(dams[index]) - floorOf(dams[index]) : Math.max(...max.filter(Number.isFinite));

/** Whether the step takes all that the limit allows, in at least one block. */
export function binds({ dams, links = [] }: Problem, { kind, index, max }: Limit, record: StepRecord): boolean {
  const { step } = record;
  if (!isOpen(max[step])) return false;
  if (kind === "storage") return record.dams[index].storage >= max[step] * (1 - NEAR);
  const blocks = record.blocks ?? [
    {
      share: 1,
      releases: record.dams.map(({ release }) => release),
      gates: record.dams.map(({ gates = 0 }) => gates),
      links: record.links?.map(({ flow }) => flow) ?? [],
    },
  ];
  return blocks.some((block) => {
    const turbining = (dam: number): number => block.releases[dam] / dams[dam].release.max[step] || 0;
    const carrying = (link: number): number => block.links[link] / links[link].max[step] || 0;
    const own =
      kind === "turbines" ? turbining(index) : kind === "gates" ? block.gates[index] / max[step] : carrying(index);
    // A reversible plant is at its limit when pumping and turbining together fill the hours.
    const shared = links.map((link, at) => {
      if (!isReversible(dams, link)) return 0;
      if (kind === "turbines") return link.to === index ? carrying(at) : 0;
      return kind === "pump" && at === index ? turbining(link.to as number) : 0;
    });
    return own > NEAR && own + Math.max(0, ...shared) >= block.share * (1 - NEAR);
  });
}

/** The problem with a limit raised by so many hm3 in every step. */
export function raised(problem: Problem, { kind, index, max: given }: Limit, by: number): Problem {
  const { dams, links = [], firstStep = 0 } = problem;
  const max = given.map((most, step) => (step >= firstStep && isOpen(most) ? most + by : most));
  if (kind === "link" || kind === "pump") return { ...problem, links: links.with(index, { ...links[index], max }) };
  const dam = dams[index];
  const changes = {
    turbines: { release: { ...dam.release, max } },
    storage: { storage: { ...dam.storage, max } },
    gates: { gates: max },
  };
  return { ...problem, dams: dams.with(index, { ...dam, ...changes[kind] }) };
}
