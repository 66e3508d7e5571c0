import type { FromSchema, JSONSchema } from "json-schema-to-ts";
import type { Path } from "../errors";

/** The version of these contracts. A registry refuses a plugin written for another. */
export const API_VERSION = 1;

/** A JSON Schema for an object. Keys that it does not list are refused, and `default`s are filled in. */
export type OptionsSchema = Exclude<JSONSchema, boolean>;

/** The TypeScript type of the options that a schema allows. */
export type OptionsOf<Schema extends OptionsSchema> = FromSchema<Schema>;

/** What the author of any plugin writes. */
export interface PluginSpec<Schema extends OptionsSchema = OptionsSchema> {
  /** What a study writes after `use:`. */
  name: string;
  description: string;
  options?: Schema;
  /** It gives way to another plugin of its kind and name. A new built-in plugin does, so that it breaks no study. */
  yields?: boolean;
}

/** What the `define` helpers add to it. */
export interface PluginHead<Kind extends string> extends PluginSpec {
  kind: Kind;
  apiVersion: number;
}

/** Options after validation, as the registry holds them: their type is known only inside the plugin. */
export type Options = Readonly<Record<string, unknown>>;

export interface PluginContext {
  /**
   * Rejects an option that the schema could not judge. The message follows the option's name and place,
   * so it reads like "is 90 hm3, above storage.max (80 hm3)."
   */
  refuse(option: string | Path, message: string): never;
}

/** Stamps a spec with its kind, and forgets the type of its options. */
export function stamp<Plugin extends PluginHead<string>>(kind: Plugin["kind"], spec: object): Plugin {
  return { ...spec, kind, apiVersion: API_VERSION } as Plugin;
}
