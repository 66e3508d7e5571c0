import type { Path } from "../errors";
import type { Automaton } from "../model/constraint";
import type { Dam } from "../model/dam";
import type { LinearRule } from "../model/limit";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";

/** Instants as a study gives them. */
export interface Season {
  at?: readonly unknown[];
  during?: { from: unknown; to: unknown };
}

/** A number, or text with a unit. */
type Amount = number | string;
type Amounts = Amount | readonly Amount[];

export interface ConstraintContext extends PluginContext {
  steps: number;
  /** For a rule over several dams, their limits and storages are added. */
  dam: Dam;
  /** From the constraint's `at` or `during`; 1 to `steps` if it has neither. */
  instants: ReadonlySet<number>;
  /** Reads a season found among the plugin's own options, at `option`. */
  instantsOf(season: Season, option: string | Path): ReadonlySet<number>;
  /** By instant from 0, the hm3 of an option that is a storage: one value, one an instant, or points `[[date, value]]`. */
  levels(given: Amount | readonly Amounts[], option: string | Path): number[];
  /** The hm3 of an option that is a volume, or a flow that runs through all the steps of the season. */
  volume(given: Amount, option: string | Path): number;
  /** By step, the hm3 of an option that is one volume or flow, or one a step. */
  flows(given: Amounts, option: string | Path): number[];
  /** By step, the MWh of an option that is one value or one a step, each in MWh or such as "30 MW". */
  energies(given: Amounts, option: string | Path): number[];
}

interface Seasonal {
  /** Whether a study must give `at` or `during`, may (the default), or leaves instants to the plugin's own options. */
  season?: "required" | "optional" | "own";
  /** With "steps", a season names steps, and `instants` are those at which they end. By default it names instants. */
  counts?: "instants" | "steps";
}

export interface ConstraintPlugin extends PluginHead<"constraint">, Seasonal {
  create(options: Options, context: ConstraintContext): Automaton | LinearRule;
}

// biome-ignore lint/suspicious/noExplicitAny: TypeScript cannot infer a state from `initial` inside a returned object
export function defineConstraint<const Schema extends OptionsSchema, State = any, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> &
    Seasonal & { create(options: NoInfer<Given>, context: ConstraintContext): Automaton<State> | LinearRule },
): ConstraintPlugin {
  return stamp("constraint", spec);
}

/** Its number, or with a calendar its date. */
const instant = { type: ["integer", "string"], minimum: 0, description: "An instant, or a date." } as const;

const amount = { type: ["number", "string"], minimum: 0 } as const;

/** Pieces for a plugin's options schema. */
export const schemas = {
  /** The study may write it with a unit, in metres or as a percentage. The plugin gets hm3. */
  volume: { type: "number", minimum: 0, description: "A volume, in hm3.", $comment: "volume" },
  /** For `context.flows` and `context.energies`. */
  amounts: { type: ["number", "string", "array"], minimum: 0, minItems: 1, items: amount },
  /** For `context.levels`. */
  levels: {
    type: ["number", "string", "array"],
    minimum: 0,
    minItems: 1,
    items: { ...amount, type: ["number", "string", "array"], minItems: 2, maxItems: 2, items: amount },
  },
  count: { type: "integer", minimum: 0 },
  /** The `properties` of a `Season`. */
  season: {
    at: {
      type: "array",
      minItems: 1,
      items: instant,
      description: "Instants or their dates; 0 is the start of the first step.",
    },
    during: {
      type: "object",
      required: ["from", "to"],
      properties: { from: instant, to: instant },
      additionalProperties: false,
      description: "A run of instants, both ends included.",
    },
  },
} as const;
