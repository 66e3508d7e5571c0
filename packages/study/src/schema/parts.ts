export type Schema = Record<string, unknown>;

/** Beyond this, products of volumes and prices lose all precision. */
export const LARGEST = 1e12;

export const text: Schema = { type: "string", minLength: 1 };
export const amount: Schema = { type: "number", minimum: 0, maximum: LARGEST };
export const signed: Schema = { type: "number", minimum: -LARGEST, maximum: LARGEST };
export const share: Schema = { type: "number", minimum: 0, maximum: 1 };

export const object = (required: string[], properties: Schema, description?: string): Schema => ({
  type: "object",
  description,
  required,
  properties,
  additionalProperties: false,
});
export const list = (items: Schema, description?: string): Schema => ({
  type: "array",
  minItems: 1,
  items,
  description,
});
export const byName = (each: Schema, description: string): Schema => ({
  type: "object",
  additionalProperties: each,
  description,
});
export const oneOrList = (one: Schema, items: Schema = one): Schema => ({
  ...one,
  type: [one.type, "array"].flat(),
  minItems: 1,
  items,
});

/** A number of hm3, or text with a unit. */
export const withUnit = (number: Schema): Schema => ({ ...number, type: ["number", "string"] });
