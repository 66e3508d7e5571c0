import { HeadraceError, type Registry } from "@headrace/core";
import { Ajv, type ValidateFunction } from "ajv";
import { isRecord } from "../definition";
import type { Faults } from "../faults";
import { composeSchema } from "./compose";
import { explain } from "./explain";

const compiled = new WeakMap<Registry, Map<string, ValidateFunction>>();

function namesUsed(value: unknown, names = new Set<unknown>()): Set<unknown> {
  if (isRecord(value)) names.add(value.use);
  if (typeof value === "object" && value !== null) for (const part of Object.values(value)) namesUsed(part, names);
  return names;
}

// Checking schemas against the meta-schema and optimising the generated code would each take longer than a solve.
const compile = (schema: object): ValidateFunction =>
  new Ajv({
    allErrors: true,
    verbose: true,
    useDefaults: true,
    strict: false,
    strictNumbers: true,
    validateFormats: false,
    validateSchema: false,
    meta: false,
    code: { optimize: false },
  }).compile(schema);

function compileFor(registry: Registry, names: ReadonlySet<unknown>): ValidateFunction {
  try {
    return compile(composeSchema(registry, names));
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

/** Checks a study's shape, and fills in the defaults of its plugins' options. */
export function validateShape(data: unknown, registry: Registry, faults: Faults): void {
  const names = namesUsed(data);
  const key = JSON.stringify(registry.plugins.map(({ name }) => names.has(name)));
  const cache = compiled.get(registry) ?? new Map<string, ValidateFunction>();
  const validate = cache.get(key) ?? compileFor(registry, names);
  compiled.set(registry, cache.set(key, validate));
  if (!validate(data)) explain(validate.errors ?? [], data, faults);
}
