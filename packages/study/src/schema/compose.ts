import { type Plugin, type PluginKind, type Registry, schemas } from "@headrace/core";
import { amount, LARGEST, object, oneOrList, type Schema, share, signed, text, withUnit } from "./parts";
import { uncertaintyKeys } from "./uncertainty";

const MOST_STEPS = 10_000;

const volume = withUnit(amount);
const byStep = (description: string): Schema => ({
  ...oneOrList(volume),
  description: `${description} One value, or one a step, in hm3 or with a unit.`,
});
const delay = { ...volume, description: "The steps that the water takes to arrive, or a time such as 36 h or 2 days." };
const stepOrDate = { type: ["integer", "string"], minimum: 0, description: "A step or a date, which is included." };
const outage = object(["from", "to"], {
  from: stepOrDate,
  to: stepOrDate,
  max: { ...volume, description: "What the turbines still take, in hm3 a step or with a unit; 0 by default." },
});

/** The keys that a constraint has whatever its plugin. */
const CONSTRAINT_KEYS: Schema = {
  probability: {
    ...share,
    type: ["number", "string"],
    description: "The share of years in which the constraint must hold at all its instants, or `most`.",
  },
  dam: { ...text, description: "May be left out when there is one dam." },
  name: { ...text, description: "The plugin's name by default." },
};

/** These too, unless the plugin has an option of that name. */
const RULE_KEYS: Schema = {
  tolerated: { type: "integer", minimum: 0, description: "How many misses a year may have." },
  hard: {
    type: "boolean",
    description: "In place of `probability`: each step misses the rule by as little as it can.",
  },
  cost: { ...amount, description: "In place of `probability`: what each unit missed costs, at each instant or step." },
  dams: { type: "array", minItems: 1, items: text, description: "In place of `dam`: the dams whose sum it watches." },
};

function useOf(plugin: Plugin, slots: Schema): Schema {
  const { options = {} } = plugin;
  const common =
    plugin.kind === "constraint"
      ? { ...CONSTRAINT_KEYS, ...RULE_KEYS, ...(plugin.season !== "own" && schemas.season) }
      : {};
  return {
    additionalProperties: false,
    // A plugin's references are to its own schema, not to the study's.
    ...(JSON.stringify(options).includes('"$ref"') && { $id: `${plugin.kind}-${encodeURIComponent(plugin.name)}` }),
    ...options,
    properties: { use: true, ...common, ...options.properties, ...slots },
  };
}

/** The JSON Schema of a study file, with the options of every plugin in the registry. */
export function studySchema(registry: Registry): Record<string, unknown> {
  /** A solver's `information` option takes a plugin of that kind. */
  function slotsOf({ kind, options }: Plugin): Schema {
    const given = kind === "solver" ? options?.properties?.information : undefined;
    if (typeof given !== "object") return {};
    const examples = registry.list("information").map(({ name }) => name);
    return { information: { ...slot("information", ""), examples, ...given } };
  }

  function slot(kind: PluginKind, description: string, required = ["use"]): Schema {
    const plugins = registry.list(kind);
    const cases = plugins.map((plugin) => ({
      if: { type: "object", required: ["use"], properties: { use: { const: plugin.name } } },
      // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
      then: { description: plugin.description, ...useOf(plugin, slotsOf(plugin)) },
    }));
    const names = plugins.map(({ name }) => name);
    const use = { title: kind, ...(names.length > 0 ? { enum: names } : { not: {} }) };
    return { type: "object", description, required, properties: { use }, ...(cases.length > 0 && { allOf: cases }) };
  }

  const dam = object(["name", "storage", "release", "production"], {
    name: { ...text, description: "What inflows, constraints and other dams call it." },
    storage: object(["max", "initial"], {
      min: byStep("No release takes the lake under this; 0 by default."),
      max: byStep("Water above this spills."),
      initial: { ...volume, description: "Storage at instant 0, in hm3." },
    }),
    release: object(["max"], {
      min: byStep("What must leave the dam in a step if the water is there; 0 by default."),
      max: byStep("The most that the turbines take in a step. It may be in MW."),
      outages: { type: "array", items: outage, description: "Times at which the turbines take less." },
    }),
    production: { ...slot("production", "MWh per hm3, or a plugin."), ...amount, type: ["number", "object"] },
    wearCost: { ...amount, description: "The cost of each squared hm3 released." },
    arrivalCost: { ...amount, description: "The cost of each squared hm3 that arrives from upstream." },
    shortageCost: { ...amount, description: "The cost of each hm3 of release.min that is not there." },
    gains: { type: "array", items: slot("gain", "What a step earns or costs besides its energy.") },
    evaporation: {
      ...byStep(""),
      ...slot("evaporation", "The hm3 lost in a step: one value, one a step, or a plugin."),
      type: ["number", "string", "array", "object"],
    },
    finalValue: slot("final-value", "What the storage left at the end is worth; nothing by default."),
    elevation: {
      type: "array",
      minItems: 2,
      items: { type: "array", minItems: 2, maxItems: 2, items: withUnit(signed) },
      description: "Pairs [storage, metres], so that a storage may be written as 418 m.",
    },
    downstream: { ...text, description: "The dam that receives this one's release and spill." },
    overflow: { ...text, description: "The dam that receives its spill; `downstream` by default." },
    gates: byStep("The most that may be spilt by choice in a step; 0 by default."),
    delay,
  });

  const link = object(["name", "from"], {
    name: { ...text, description: "What results call it." },
    from: { ...text, description: "The dam that it draws on." },
    to: { ...text, description: "The dam that it feeds. Without it, the water leaves the valley." },
    max: byStep("The most that it carries in a step; no limit by default."),
    min: byStep("A demand."),
    shortageCost: { ...amount, description: "The cost of each hm3 of min that it does not carry." },
    production: { ...signed, description: "MWh per hm3; negative for a pump." },
    value: { ...signed, description: "The gain for each hm3." },
    delay,
  });

  const study = object(["version", "steps", "dams", "inflows", "prices"], {
    $schema: { type: "string", description: "For an editor. Headrace does not read it." },
    version: {
      enum: [1, 2],
      description: "The version of the study format. Write 2, in which inflow records get memory.",
    },
    name: { type: "string", description: "Shown in results." },
    steps: {
      type: "integer",
      minimum: 1,
      maximum: MOST_STEPS,
      description: "Steps 0 to T-1 run between instants 0 to T.",
    },
    calendar: object(
      ["start", "step"],
      {
        start: { ...text, description: "The date of instant 0, such as 2027-01-01." },
        step: { enum: ["month", "week", "day"], description: "month, week or day." },
      },
      "Allows dates, flows such as 4 m3/s, and records.",
    ),
    grid: {
      type: "number",
      exclusiveMinimum: 0,
      maximum: LARGEST,
      description: "The volume step, in hm3; chosen from the data by default.",
    },
    dams: { type: "array", minItems: 1, items: dam, description: "The lakes and plants, in any order." },
    links: { type: "array", items: link, description: "Canals, second stations, pumps and withdrawals." },
    market: slot("market", "What turns the energy into gain; by default it is sold at the price."),
    ...uncertaintyKeys((description) => ({
      ...slot("memory", description),
      type: ["string", "object"],
      examples: ["none", ...registry.list("memory").map(({ name }) => name)],
    })),
    decide: {
      enum: ["after-inflow", "before-inflow", "target"],
      description:
        "Whether a step's inflow is seen before its releases are chosen, as it is by default. A target may still draw on it.",
    },
    discount: {
      type: "number",
      exclusiveMinimum: 0,
      maximum: 1,
      description: "What a gain is worth one step earlier; 1 by default.",
    },
    horizon: {
      enum: ["year", "endless"],
      description: "With `endless` the year repeats for ever. It needs a discount.",
    },
    risk: slot("risk", "What takes the place of the mean in every step."),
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
