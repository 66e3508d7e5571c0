import {
  type Calendar,
  type ConstraintPlugin,
  HeadraceError,
  type Options,
  type Registry,
  type Step,
} from "@headrace/core";
import type { StudyDefinition } from "@headrace/study";
import { advance } from "./conformance/purity";
import { Breach, breachOf, report } from "./conformance/rules";
import { admit } from "./conformance/shape";
import { studyOf } from "./conformance/solution";

/** A step, by the storage at its end and its flows, in hm3. */
export interface TestStep {
  storage: number;
  /** By default, the water that the other fields leave unaccounted for. */
  release?: number;
  /** 0 by default. */
  spill?: number;
  /** By default, what balances the step. */
  inflow?: number;
  /** These are 0 by default. */
  arrivals?: number;
  evaporation?: number;
  shortage?: number;
  /** In MWh; by default, 1 for each hm3 released. */
  energy?: number;
  /** For a year that opens with a step: the storage at instant 0. By default, what it was with no inflow. */
  before?: number;
}

/** The storage at instant 0, then a storage or a step for each later instant. A list of steps alone is a year too. */
export type TestYear = readonly (number | TestStep)[];

export interface ConstraintCases {
  /** As a study gives them, with `at` or `during`. */
  options?: Options;
  holds?: readonly TestYear[];
  fails?: readonly TestYear[];
  /** The dam's `storage.max`; by default the highest storage of these years. */
  capacity?: number;
  /** For options that give dates. */
  calendar?: Calendar;
}

/** One for each instant, from 0. */
function observationsOf(year: TestYear, label: string): Step[] {
  const refuse = (message: string): never => {
    throw new HeadraceError("invalid", `${label} ${message}`);
  };
  if (!Array.isArray(year)) refuse("is not a list. Write each year as its storages, such as [4, 3, 5].");
  const entries: TestStep[] = year.map((entry) => (typeof entry === "object" && entry ? entry : { storage: entry }));
  if (typeof year[0] === "object") {
    const { storage, release = 0, spill = 0, inflow = 0, arrivals = 0, evaporation = 0 } = entries[0];
    entries.unshift({
      storage: entries[0].before ?? Math.max(0, storage + release + spill + evaporation - inflow - arrivals),
    });
  }
  if (entries.length < 2) refuse("has no step. Give the storage at instant 0, and at one later instant or more.");
  return entries.map((entry, instant) => {
    const before = entries[Math.max(0, instant - 1)].storage;
    const { storage, spill = 0, arrivals = 0, evaporation = 0, shortage = 0 } = entry;
    const fall = before + arrivals - evaporation - spill - storage;
    const { release = Math.max(0, fall + (entry.inflow ?? 0)), energy = release, inflow = release - fall } = entry;
    if (
      ![storage, release, spill, arrivals, evaporation, shortage, Math.abs(inflow), Math.abs(energy)].every(
        (volume) => Number.isFinite(volume) && volume >= 0,
      )
    )
      refuse(`has a faulty volume at instant ${instant}. Give \`storage\`, and any flows, as hm3 of 0 or more.`);
    if ((entry.before ?? before) !== before)
      refuse(`has \`before: ${entry.before}\` at instant ${instant}, after a storage of ${before} hm3. Leave it out.`);
    if (Math.abs(release - fall - inflow) > 1e-9)
      refuse(
        `does not balance at instant ${instant}: its volumes need an inflow of ${release - fall} hm3. Give that, or leave \`inflow\` out.`,
      );
    return { instant, before, inflow, arrivals, evaporation, release, spill, shortage, storage, energy };
  });
}

function verdictOf(study: StudyDefinition, registry: Registry, year: readonly Step[]): [boolean, unknown[]] {
  const [{ automaton, instants }] = studyOf(study, registry).problem.constraints;
  const states = [automaton.initial];
  for (const step of year.slice(instants[0] === 0 ? 0 : 1, Math.max(...instants) + 1))
    states.push(advance(automaton, states.at(-1), step));
  return [automaton.holds(states.at(-1)), states];
}

/** Plays years through a constraint as a study would, and throws at the first whose verdict is not the one expected. */
export function testConstraint(
  plugin: ConstraintPlugin,
  { options = {}, holds = [], fails = [], capacity, calendar }: ConstraintCases,
): void {
  const cases = Object.entries({ holds, fails }).flatMap(([list, years]) =>
    years.map((given, index) => {
      const label = `${list}[${index}]`;
      return { label, given, expected: list === "holds", year: observationsOf(given, label) };
    }),
  );
  if (cases.length === 0)
    throw new HeadraceError("invalid", "There is no year to test. Add some to `holds` or `fails`.");
  const most = (field: "storage" | "release"): number =>
    Math.max(1, ...cases.flatMap(({ year }) => year.map((step) => step[field])));
  const max = capacity ?? most("storage");
  if (!cases.every(({ year }) => year.every(({ storage }) => storage <= max)))
    throw new HeadraceError(
      "invalid",
      `\`capacity\` is ${max} hm3, under a storage of these years. Raise it, or leave it out.`,
    );
  const isFirm = ["hard", "cost"].some(
    (key) => options[key] !== undefined && options[key] !== false && !(key in (plugin?.options?.properties ?? {})),
  );
  let study: StudyDefinition | undefined;
  try {
    const registry = admit(plugin);
    if (plugin.kind !== "constraint") throw new Breach("shape", "It is not a constraint. Use `checkPlugin`.");
    for (const { label, given, expected, year } of cases) {
      const inflows = year.slice(1).map(({ inflow }) => inflow);
      study = {
        version: 1,
        steps: inflows.length,
        ...(calendar && { calendar }),
        dams: [
          {
            name: "lake",
            storage: { max, initial: year[0].storage },
            release: { max: Math.max(max, most("release")) },
            production: 1,
          },
        ],
        inflows: { values: { lake: inflows } },
        prices: { values: 1 },
        constraints: [{ ...(!isFirm && { probability: 1 }), ...options, use: plugin.name }],
        solver: { use: "exact" },
      };
      const [held, states] = verdictOf(study, registry, year);
      if (held === expected) continue;
      const path = states.map((state) => JSON.stringify(state)).join(", ");
      throw new Breach(
        "verdicts",
        `${label}, the year ${JSON.stringify(given)}, ${held ? "holds and should fail" : "fails and should hold"}. Its states are ${path}.`,
      );
    }
  } catch (error) {
    throw report(plugin, Object.assign(breachOf("results", error), { study }));
  }
}
