import { type Plugin, type PluginKind, type Registry, schemas } from "@headrace/core";

type Schema = Record<string, unknown>;

/** Beyond this, products of volumes and prices lose all precision. */
const LARGEST = 1e12;
const MOST_STEPS = 10_000;

const text = { type: "string", minLength: 1 };
const amount = { type: "number", minimum: 0, maximum: LARGEST };
const signed = { type: "number", minimum: -LARGEST, maximum: LARGEST };
const share = { type: "number", minimum: 0, maximum: 1 };

const object = (required: string[], properties: Schema, description?: string): Schema => ({
  type: "object",
  description,
  required,
  properties,
  additionalProperties: false,
});
const oneOrList = (one: Schema, items: Schema = one): Schema => ({
  ...one,
  type: ["number", "array"],
  minItems: 1,
  items,
});
const byStep = (description: string): Schema => ({
  ...oneOrList(amount),
  description: `${description} One number, or one a step.`,
});
const rows = (entry: Schema, description: string): Schema => ({ ...oneOrList(entry, oneOrList(entry)), description });
const weights = rows(share, "One row a step, each summing to 1. Outcomes are equally likely by default.");

/** The keys that a constraint has whatever its plugin. */
const CONSTRAINT_KEYS: Schema = {
  probability: { ...share, description: "The share of years in which the constraint must hold at all its instants." },
  dam: { ...text, description: "May be left out when there is one dam." },
  name: { ...text, description: "The plugin's name by default." },
};

function useOf(plugin: Plugin): Schema {
  const { options = {} } = plugin;
  const common =
    plugin.kind === "constraint" ? { ...CONSTRAINT_KEYS, ...(plugin.season !== "own" && schemas.season) } : {};
  return { additionalProperties: false, ...options, properties: { use: true, ...common, ...options.properties } };
}

/** The JSON Schema of a study file, with the options of every plugin in the registry. */
export function studySchema(registry: Registry): Record<string, unknown> {
  function slot(kind: PluginKind, description: string, required = ["use"]): Schema {
    const plugins = registry.list(kind);
    const cases = plugins.map((plugin) => ({
      if: { type: "object", required: ["use"], properties: { use: { const: plugin.name } } },
      // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
      then: { description: plugin.description, ...useOf(plugin) },
    }));
    const names = plugins.map(({ name }) => name);
    const use = { title: kind, ...(names.length > 0 ? { enum: names } : { not: {} }) };
    return { type: "object", description, required, properties: { use }, ...(cases.length > 0 && { allOf: cases }) };
  }

  const dam = object(["name", "storage", "release", "production"], {
    name: text,
    storage: object(["max", "initial"], {
      min: byStep("No release takes the lake under this, in hm3; 0 by default."),
      max: byStep("Water above this spills, in hm3."),
      initial: { ...amount, description: "Storage at instant 0, in hm3." },
    }),
    release: object(["max"], { max: byStep("The most that the turbines take in a step, in hm3.") }),
    production: { ...slot("production", "MWh per hm3, or a plugin."), ...amount, type: ["number", "object"] },
    wearCost: { ...amount, description: "The cost of each squared hm3 released." },
    arrivalCost: { ...amount, description: "The cost of each squared hm3 that arrives from upstream." },
    finalValue: slot("final-value", "What the storage left at the end is worth; nothing by default."),
    downstream: { ...text, description: "The dam that receives this one's release and spill." },
  });
  const inflowRows = rows(signed, "One row of outcomes a step, in hm3. Entry k of every dam's row occurs together.");

  const study = object(["version", "steps", "dams", "inflows", "prices"], {
    $schema: { type: "string" },
    version: { const: 1 },
    name: { type: "string" },
    steps: {
      type: "integer",
      minimum: 1,
      maximum: MOST_STEPS,
      description: "Steps 0 to T-1 run between instants 0 to T.",
    },
    grid: {
      type: "number",
      exclusiveMinimum: 0,
      maximum: LARGEST,
      description: "The volume step, in hm3; chosen from the data by default.",
    },
    dams: { type: "array", minItems: 1, items: dam },
    inflows: object(["values"], {
      values: { type: "object", additionalProperties: inflowRows, description: "By dam." },
      weights,
    }),
    prices: object(["values"], {
      values: rows(signed, "One row of outcomes a step, per MWh."),
      weights,
      paired: {
        type: "boolean",
        description: "Entry k goes with inflow entry k. By default prices are independent of inflows.",
      },
    }),
    constraints: { type: "array", items: slot("constraint", "Something that must hold with a given probability.") },
    criterion: slot("criterion", "What is maximised; `expected` by default."),
    solver: slot("solver", "By default, the first solver that the problem fits.", []),
    plugins: {
      type: "array",
      items: text,
      description: "Package names or relative paths. Loading the study runs their code.",
    },
  });
  return { $schema: "http://json-schema.org/draft-07/schema#", title: "Headrace study", ...study };
}
