import { HeadraceError, type Registry } from "@headrace/core";
import { Ajv, type ValidateFunction } from "ajv";
import { isRecord } from "../definition";
import type { Faults } from "../faults";
import ajvOptions from "./ajv-options.json";
import { studySchema } from "./compose";
import { explain } from "./explain";

const compiled = new WeakMap<Registry, ValidateFunction>();

const compile = (schema: object): ValidateFunction =>
  new Ajv({ ...ajvOptions, code: { optimize: false } }).compile(schema);

function compileFor(registry: Registry): ValidateFunction {
  try {
    return compile(studySchema(registry));
  } catch (cause) {
    for (const { name, options = {} } of registry.plugins) {
      try {
        compile(options);
      } catch (error) {
        throw new HeadraceError(
          "plugin",
          `The plugin "${name}" has a faulty options schema: ${(error as Error).message}.`,
          { cause },
        );
      }
    }
    throw cause;
  }
}

/** An information plugin that has options is written out, so that they are checked and given their defaults. */
function spellInformation(data: unknown, registry: Registry): void {
  const solver = isRecord(data) ? data.solver : undefined;
  if (!isRecord(solver) || typeof solver.information !== "string") return;
  if (registry.find("information", solver.information)?.options) solver.information = { use: solver.information };
}

/** A memory plugin's name alone is written out likewise, and `none` is no plugin. */
function spellMemory(data: unknown): void {
  for (const side of isRecord(data) ? [data.inflows, data.prices] : []) {
    if (!isRecord(side) || side.memory === undefined) continue;
    const name = isRecord(side.memory) ? side.memory.use : side.memory;
    if (name === "none") side.memory = name;
    else if (typeof side.memory === "string") side.memory = { use: name };
  }
}

/** Under a market that ignores prices, a study that gives none has a price of 0. */
function spellPrices(data: unknown, registry: Registry): void {
  if (!isRecord(data) || !isRecord(data.market) || !registry.find("market", `${data.market.use}`)?.ignoresPrices)
    return;
  const prices = data.prices ?? {};
  if (isRecord(prices) && Object.keys(prices).every((key) => key === "blocks")) data.prices = { ...prices, values: 0 };
}

/** Checks a study's shape, and fills in the defaults of its plugins' options. */
export function validateShape(data: unknown, registry: Registry, faults: Faults): void {
  const validate = compiled.get(registry) ?? compileFor(registry);
  compiled.set(registry, validate);
  spellInformation(data, registry);
  spellMemory(data);
  spellPrices(data, registry);
  if (!validate(data)) explain(validate.errors ?? [], data, faults);
}
