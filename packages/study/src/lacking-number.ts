// What stands where a number is lacking: NaN, infinity, nothing, or the mark that a spreadsheet or a program leaves.
import type { Path } from "@headrace/core";

const INFINITE = /^[-+]?(\.?inf|infinity|∞)$/i;
const MISSING = /^([-+]?\.?nan|#?n\/?a|<na>|null|none|nil|missing|undefined|#[a-z/0]+[!?]|[-–—?~.]*)$/i;

function describe(value: unknown): string | undefined {
  if (value === null || value === undefined) return "is empty";
  if (typeof value === "number")
    return Number.isFinite(value) ? undefined : Number.isNaN(value) ? "is NaN, which is not a number" : "is infinite";
  if (typeof value !== "string") return undefined;
  if (INFINITE.test(value.trim())) return `is "${value}", which is infinite`;
  return MISSING.test(value.trim()) ? `is "${value}", which marks a missing value` : undefined;
}

/**
 * The complaint about such a value, to follow its name; undefined for any other value.
 * `wanted` is what to write, such as "a whole number".
 */
export function lackingNumber(value: unknown, path: Path, wanted: string): string | undefined {
  const fault = describe(value);
  if (!fault) return undefined;
  const keys = path.filter((key) => typeof key === "string");
  const cure = `${fault}. Write ${wanted} in its place`;
  if (keys.at(-1) === "weights") return `${cure}, so that the weights of the step sum to 1.`;
  if (keys.at(-1) === "max" && fault.endsWith("infinite"))
    return `${cure}. For no limit, give one that is never reached.`;
  return keys.includes("values")
    ? `${cure}, such as your best estimate. Headrace does not fill gaps in \`values\`.`
    : `${cure}.`;
}
