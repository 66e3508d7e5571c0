// Asks a memory plugin for its chain, and checks all that the solvers will count on.
import type { Calendar, Chain, MemoryPlugin, Options, Path, Samples } from "@headrace/core";
import { bandOf } from "@headrace/core/tables";
import { sum } from "../sum";
import { blame, contextAt, guarded } from "./blame";

const MOST_REGIMES = 50;
const NOISE = 1e-6;

const isChances = (row: unknown, length: number): boolean =>
  Array.isArray(row) && row.length === length && row.every((chance) => chance >= 0) && Math.abs(sum(row) - 1) < NOISE;

/** Completes "gave a chain ...", or is undefined if the chain is sound. */
function flawOf({ names, limits, initial, transitions, outcomes }: Chain, { steps }: Samples): string | undefined {
  const count = names?.length;
  if (
    !(count >= 1 && count <= MOST_REGIMES) ||
    new Set(names).size < count ||
    names.some((name) => typeof name !== "string")
  )
    return `without a list of 1 to ${MOST_REGIMES} different \`names\``;
  if (!isChances(initial, count)) return "whose `initial` is not one chance for each regime, with a sum of 1";
  for (const [step, samples] of steps.entries()) {
    const [tops, rows, bands] = [limits?.[step], transitions?.[step], outcomes?.[step]];
    if (tops?.length !== count - 1 || tops.some((top, index) => !Number.isFinite(top) || top < tops[index - 1]))
      return `whose \`limits\` at step ${step} are not ${count - 1} finite numbers in rising order`;
    if (rows?.length !== count || !rows.every((row) => isChances(row, count)))
      return `whose \`transitions\` at step ${step} are not ${count} rows of chances that each sum to 1`;
    if (bands?.length !== count) return `without \`outcomes\` for each regime at step ${step}`;
    for (const [regime, band] of bands.entries()) {
      const where = `"${names[regime]}" at step ${step}`;
      if (
        !isChances(
          band?.map(({ weight }) => weight),
          band?.length,
        )
      )
        return `in which the weights of ${where} do not sum to 1`;
      if (band.some(({ values }) => values?.length !== samples[0].values.length || !values.every(Number.isFinite)))
        return `in which an outcome of ${where} does not have ${samples[0].values.length} finite \`values\``;
      const stray = band.find(({ values }) => bandOf(sum(values), tops) !== regime);
      if (stray && rows.some((row) => row[regime] > 0))
        return `in which ${where} has the outcome ${stray.values.join(" + ")}, outside its \`limits\``;
    }
  }
  return undefined;
}

export function chainOf(
  plugin: MemoryPlugin,
  options: Options,
  of: "inflows" | "prices",
  calendar: Calendar,
  samples: Samples,
): Chain | undefined {
  const path: Path = [of, "memory"];
  return guarded(plugin, () => {
    const chain = plugin.create(options, { ...contextAt(path), of, calendar })(samples);
    const flaw = chain && flawOf(chain, samples);
    if (flaw) throw blame(plugin, `gave a chain ${flaw}`);
    return chain;
  });
}
