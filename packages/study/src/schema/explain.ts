import { type Path, suggest } from "@headrace/core";
import type { ErrorObject } from "ajv";
import type { Faults } from "../faults";
import { lackingNumber } from "../lacking-number";
import { LARGEST, type Schema } from "./parts";

const TYPE_NAMES: Record<string, string> = {
  number: "a number",
  integer: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "a set of keys and values",
};

const LIMITS: Record<string, string> = {
  minimum: "at least",
  exclusiveMinimum: "above",
  maximum: "at most",
  exclusiveMaximum: "under",
};

function show(value: unknown): string {
  if (value === null || value === undefined) return "empty";
  if (typeof value === "object") return Array.isArray(value) ? TYPE_NAMES.array : TYPE_NAMES.object;
  if (typeof value === "number") return `${value}`;
  const text = JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 57)}..."` : text;
}

function pathOf(pointer: string, root: unknown): Path {
  let value = root;
  return pointer
    .split("/")
    .slice(1)
    .map((escaped) => {
      const name = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
      const key = Array.isArray(value) ? Number(name) : name;
      value = (value as Record<string, unknown> | undefined)?.[key];
      return key;
    });
}

const DISCOUNT = " It is a factor for each step, not a rate: 5% a year is 0.9959 with monthly steps.";

/** The part of a schema that takes a quantity. One that takes any number or text takes a name, such as a column's. */
function quantityIn(schema: Schema = {}): Schema | undefined {
  const types = [schema.type].flat();
  const isName = types.includes("string") && schema.minimum === undefined && schema.exclusiveMinimum === undefined;
  if (!isName && (types.includes("number") || types.includes("integer"))) return schema;
  return ((schema.anyOf ?? schema.oneOf ?? []) as Schema[]).map(quantityIn).find(Boolean);
}

/** Such as "a number that is above 0". */
function wantedBy(quantity: Schema): string {
  const kind = [quantity.type].flat().includes("number") ? TYPE_NAMES.number : TYPE_NAMES.integer;
  const limits = Object.entries(LIMITS).flatMap(([keyword, words]) => {
    const limit = quantity[keyword];
    return typeof limit === "number" && Math.abs(limit) < LARGEST ? [`${words} ${limit}`] : [];
  });
  return limits.length > 0 ? `${kind} that is ${limits.join(" and ")}` : kind;
}

function typeHint(data: unknown, types: string[], schema: Schema = {}): string {
  const keys = (schema.properties ?? {}) as object;
  if (typeof data === "number" && types.includes("string")) {
    // Text in place of a quantity is one with a unit, or a date, so quotes alone would not do.
    const quantity = quantityIn(schema);
    return quantity ? ` Write ${wantedBy(quantity)} in its place.` : " Put it in quotes.";
  }
  if ("fit" in keys && Number.isInteger(data)) return ` To fit that many from the records, write {fit: ${data}}.`;
  if (typeof data !== "string") return "";
  if ("file" in keys) return ` To name a file, write {file: ${data}}.`;
  if ("use" in keys && !/^[\s\d.,-]*$/.test(data)) return ` To name a plugin, write {use: ${data}}.`;
  return types.includes("number") && /\d/.test(data)
    ? " Write it with a decimal point, and no quotes, unit or separators."
    : "";
}

function complaint({ keyword, params, data, parentSchema, message }: ErrorObject, path: Path): string {
  const quantity = quantityIn(parentSchema);
  const lacking = quantity && lackingNumber(data, path, wantedBy(quantity));
  if (lacking) return lacking;
  const is = `is ${show(data)}`;
  const discount = path.join() === "discount" && DISCOUNT;
  switch (keyword) {
    case "type": {
      const types: string[] = [params.type].flat();
      return `${is}. It must be ${types.map((type) => TYPE_NAMES[type] ?? type).join(", or ")}.${discount || typeHint(data, types, parentSchema)}`;
    }
    case "minimum":
    case "maximum":
    case "exclusiveMinimum":
    case "exclusiveMaximum": {
      const percent = path.at(-1) === "probability" && Number(data) > 1 ? " Write 90% as 0.9." : "";
      return `${is}. It must be ${LIMITS[keyword]} ${params.limit}.${discount || percent}`;
    }
    case "enum":
    case "not": {
      if (path.join() === "version")
        return `${is}. This Headrace reads version 1 and 2; a later version needs a later Headrace.`;
      const known = (params.allowedValues ?? []).map(String);
      if (path.at(-1) !== "use") return `${is}, which is not allowed here. ${suggest(String(data), known)}`;
      const hint = suggest(String(data), known);
      const others = hint.startsWith("Did") ? "" : " Others must be listed under `plugins`.";
      return `${is}, and no ${parentSchema?.title} has that name. ${hint}${others}`;
    }
    case "const":
      return `${is}. It must be ${show(params.allowedValue)}.`;
    case "minItems":
    case "maxItems":
      return `has ${(data as unknown[]).length} entries. It needs ${keyword === "minItems" ? "at least" : "at most"} ${params.limit}.`;
    case "minLength":
      return params.limit === 1 ? "is empty. Give it some text." : `${is}. It ${message}.`;
    default:
      return `${is}. It ${message}.`;
  }
}

/** Turns ajv's errors into sentences, one for each value at fault. */
export function explain(errors: readonly ErrorObject[], root: unknown, faults: Faults): void {
  const told = new Set<string>();
  for (const error of errors) {
    const { keyword, params, parentSchema, instancePath, schemaPath } = error;
    if (keyword === "if" || /\/(anyOf|oneOf)\/\d/.test(schemaPath)) continue;
    const key = params.additionalProperty ?? params.missingProperty;
    if (told.has(`${instancePath}/${key}`)) continue;
    told.add(`${instancePath}/${key}`);
    const path = pathOf(instancePath, root);
    if (keyword === "additionalProperties") {
      faults.add([...path, key], `is not a known key. ${suggest(key, Object.keys(parentSchema?.properties ?? {}))}`);
    } else if (keyword === "required") {
      const { description, const: only = key === "version" ? 2 : undefined } = parentSchema?.properties?.[key] ?? {};
      faults.addBroken(
        [...path, key],
        `is missing. ${only ? `Add \`${key}: ${only}\`.` : `Add it${description ? `: ${description}` : "."}`}`,
      );
    } else {
      faults.addBroken(path, complaint(error, path));
    }
  }
}
