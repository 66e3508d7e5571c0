import { distance } from "fastest-levenshtein";

const LISTED = 12;

/** A sentence for an unknown name: the nearest known one, or else the choices. */
export function suggest(name: string, known: readonly string[]): string {
  const ranked = known
    .map((candidate) => ({ candidate, edits: distance(name.toLowerCase(), candidate.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  const near =
    ranked.find(({ edits }) => edits <= Math.max(1, Math.floor(name.length / 3)))?.candidate ??
    known.find((candidate) => name.length > 2 && candidate.toLowerCase().startsWith(name.toLowerCase()));
  if (near !== undefined) return `Did you mean "${near}"?`;
  if (known.length === 0) return "There are none to choose from.";
  return `Choose from: ${known.slice(0, LISTED).join(", ")}${known.length > LISTED ? ", ..." : "."}`;
}

/** 1234567.8 as "1,234,568". Written out because loading Intl takes longer than a small solve. */
export function formatNumber(value: number, decimals = 0): string {
  if (Math.abs(value) >= 1e15) return value.toExponential(2);
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
  const text = whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
  return value < 0 && /[1-9]/.test(text) ? `-${text}` : text;
}

/** 0.9 as "90%". Digits are added rather than let a near certainty read as one. */
export function formatPercent(share: number, decimals = 2): string {
  const doubtful = share > 1e-10 && share < 1 - 1e-10;
  let digits = decimals;
  while (doubtful && digits < 8 && Number((100 * share).toFixed(digits)) % 100 === 0) digits++;
  return `${Number((100 * share).toFixed(digits))}%`;
}
