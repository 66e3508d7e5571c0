import type { Outcome } from "@headrace/sweep";

export const QUEUE = "headrace";

/** Redis holds a result in memory until its sweep has read it. */
const MOST_POLICY_BYTES = 64e6;

/** An outcome as JSON, with its policy in base 64. */
export type Sent = Omit<Outcome, "policy"> & { policy?: string };

export function pack({ policy, ...outcome }: Outcome): Sent {
  if (!policy) return outcome;
  if (policy.length <= MOST_POLICY_BYTES) return { ...outcome, policy: Buffer.from(policy).toString("base64") };
  const warning = `Its policy is not kept, since a queue carries ${MOST_POLICY_BYTES / 1e6} MB at most. Use \`headrace solve --out\`.`;
  return { ...outcome, warnings: [...(outcome.warnings ?? []), warning] };
}

export const unpack = ({ policy, ...outcome }: Sent): Outcome => ({
  ...outcome,
  policy: policy === undefined ? undefined : Buffer.from(policy, "base64"),
});
