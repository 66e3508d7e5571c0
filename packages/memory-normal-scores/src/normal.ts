import { errorFunction, probit } from "simple-statistics";

/** The chance that a standard normal variable is under a score. */
export const chanceUnder = (score: number): number =>
  Number.isFinite(score) ? (1 + errorFunction(score / Math.SQRT2)) / 2 : Number(score > 0);

export const densityAt = (score: number): number => Math.exp((-score * score) / 2) / Math.sqrt(2 * Math.PI);

/** The inverse of `chanceUnder`. One Newton step takes `probit` from three digits to six. */
export function scoreAt(chance: number): number {
  if (chance <= 1e-12 || chance >= 1 - 1e-12) return chance < 0.5 ? -Infinity : Infinity;
  const rough = probit(chance);
  return Math.abs(rough) > 4 ? rough : rough - (chanceUnder(rough) - chance) / densityAt(rough);
}
