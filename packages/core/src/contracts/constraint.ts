import type { Path } from "../errors";
import type { Automaton } from "../model/constraint";
import type { Dam } from "../model/dam";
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

export interface ConstraintContext extends PluginContext {
  steps: number;
  dam: Dam;
  /** From the constraint's `at` or `during`; 1 to `steps` if it has neither. */
  instants: ReadonlySet<number>;
  /** Reads a season found among the plugin's own options, at `option`. */
  instantsOf(season: Season, option: string | Path): ReadonlySet<number>;
}

interface Seasonal {
  /** Whether a study must give `at` or `during`, may (the default), or leaves instants to the plugin's own options. */
  season?: "required" | "optional" | "own";
}

export interface ConstraintPlugin extends PluginHead<"constraint">, Seasonal {
  create(options: Options, context: ConstraintContext): Automaton;
}

// biome-ignore lint/suspicious/noExplicitAny: TypeScript cannot infer a state from `initial` inside a returned object
export function defineConstraint<const Schema extends OptionsSchema, State = any, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> &
    Seasonal & { create(options: NoInfer<Given>, context: ConstraintContext): Automaton<State> },
): ConstraintPlugin {
  return stamp("constraint", spec);
}

/** Its number, or with a calendar its date. */
const instant = { type: ["integer", "string"], minimum: 0, description: "An instant, or a date." } as const;

/** Pieces for a plugin's options schema. */
export const schemas = {
  volume: { type: "number", minimum: 0, description: "A volume, in hm3." },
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
