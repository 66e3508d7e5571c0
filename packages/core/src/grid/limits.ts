import type { Problem } from "../contracts/problem";
import { HeadraceError } from "../errors";
import { formatNumber } from "../wording";

export interface Limits {
  /** Megabytes of tables. */
  memory: number;
  /** Candidate releases weighed in one sweep. */
  operations: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = { memory: 2000, operations: 1e11 };

export interface Size {
  bytes: number;
  operations: number;
  /** What makes it so large, such as "801 storage levels and 401 releases". */
  cause: string;
  /** Settings to change, besides `grid`. */
  cure?: string;
  /** Beyond the engine, whatever the limits. */
  impossible?: boolean;
}

export function isWithin({ bytes, operations, impossible }: Size, limits: Partial<Limits> = {}): boolean {
  return (
    !impossible &&
    bytes <= (limits.memory ?? DEFAULT_LIMITS.memory) * 1e6 &&
    operations <= (limits.operations ?? DEFAULT_LIMITS.operations)
  );
}

const count = (value: number): string => (value < 1e7 ? formatNumber(Math.ceil(value)) : value.toExponential(1));

/** Refuses a problem that would take too much memory or time. */
export function checkSize({ grid }: Problem, size: Size, limits: Partial<Limits> = {}): void {
  if (isWithin(size, limits)) return;
  const { memory = DEFAULT_LIMITS.memory, operations = DEFAULT_LIMITS.operations } = limits;
  const message =
    `The problem is too large: a grid of ${grid} hm3 gives ${size.cause}. That needs about ${count(size.bytes / 1e6)} MB ` +
    `and ${count(size.operations)} operations a sweep; the limits are ${count(memory)} MB and ${count(operations)} ` +
    `(\`solver.limits\`). Make \`grid\` coarser${size.cure ? `, or ${size.cure}` : ""}.`;
  throw new HeadraceError("too-large", [{ path: ["grid"], message }]);
}

/** The schema of a solver's `limits` option. */
export const limitsSchema = {
  type: "object",
  additionalProperties: false,
  description: "A larger problem is refused before any work is done.",
  properties: {
    memory: {
      type: "number",
      exclusiveMinimum: 0,
      maximum: 4000,
      description: "Megabytes of tables; 2000 by default.",
    },
    operations: { type: "number", exclusiveMinimum: 0, description: "Releases weighed in one sweep; 1e11 by default." },
  },
} as const;
