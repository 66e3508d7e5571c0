import {
  defineInformation,
  type InformationPlugin,
  outcomesAfter,
  type Problem,
  type StepRecord,
} from "@headrace/core";

export const constant: InformationPlugin = defineInformation({
  name: "constant",
  description: "One price for each link and step.",
  create: () => ({ signal: () => 0 }),
});

export const inflow: InformationPlugin = defineInformation({
  name: "inflow",
  description: "A price for each of the step's inflow outcomes.",
  create({ outcomes }) {
    const known = outcomes.map((blocks) => blocks.flatMap(({ inflows }) => inflows.map(({ volumes }) => volumes)));
    return {
      signal(step, _, seen) {
        const distances = known[step].map((volumes) =>
          volumes.reduce((sum, volume, dam) => sum + Math.abs(volume - seen[dam]), 0),
        );
        return distances.indexOf(distances.reduce((a, b) => Math.min(a, b)));
      },
    };
  },
});

const CLASSES = 8;

const totalOf = (volumes: readonly number[]): number => volumes.reduce((sum, volume) => sum + volume, 0);

/** By step, the valley's total inflows with their chances, driest first. */
const totalsOf = (problem: Problem): { total: number; weight: number }[][] =>
  problem.outcomes.map((_, step) =>
    outcomesAfter(problem, step)
      .flatMap(({ inflows }) => inflows.map(({ volumes, weight }) => ({ total: totalOf(volumes), weight })))
      .sort((a, b) => a.total - b.total),
  );

export const wetness: InformationPlugin = defineInformation({
  name: "wetness",
  description: "A price for each of eight equally likely classes of the step's total inflow.",
  create(problem) {
    const limits = totalsOf(problem).map((totals) => {
      let reached = 0;
      return totals.flatMap(({ total, weight }) => {
        const before = Math.floor(CLASSES * reached + 1e-9);
        reached += weight;
        return Math.floor(CLASSES * reached + 1e-9) > before && reached < 1 - 1e-9 ? [total] : [];
      });
    });
    return { signal: (step, _, seen) => limits[step].filter((limit) => totalOf(seen) > limit).length };
  },
});

/** Inflows that vary by more than this share of the lakes' room move the worth of water within a step. */
const FLASHY = 0.15;
const AMPLE_REGIMES = 6;

/** The plugin for a study that names none. */
export function defaultInformation(problem: Problem): InformationPlugin {
  // Prices differ by regime already, and so many regimes of inflow are classes of wetness.
  if (((problem.whole ?? problem).regimes?.limits?.[0].length ?? 0) >= AMPLE_REGIMES - 1) return constant;
  const spreads = totalsOf(problem).map((totals) => {
    const mean = totalOf(totals.map(({ total, weight }) => weight * total));
    return Math.sqrt(totalOf(totals.map(({ total, weight }) => weight * (total - mean) ** 2)));
  });
  const room = totalOf(problem.dams.map(({ storage }) => Math.max(...storage.max) - Math.min(...storage.min)));
  return (totalOf(spreads) / spreads.length) * (problem.whole ? 2 : 1) > FLASHY * room ? wetness : constant;
}

/** The stand-in for the storage takes this many values, this many standard deviations apart. */
const LEVELS = 7;
const SPACING = 0.7;
const MIDDLE = (LEVELS - 1) / 2;

/** By step: next = carry * storage + yield * (inflow - mean), with both storages in standard deviations from their means. */
type StorageFit = { dam: number; steps: { carry: number; yield: number; mean: number }[] };

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (a: readonly number[], b: readonly number[]): number =>
  meanOf(a.map((value, index) => value * b[index]));

function centred(values: readonly number[], standardise = false): number[] {
  const mean = meanOf(values);
  const apart = values.map((value) => value - mean);
  const spread = Math.sqrt(covariance(apart, apart));
  return spread <= 1e-9 * Math.abs(mean)
    ? apart.map(() => 0)
    : standardise
      ? apart.map((value) => value / spread)
      : apart;
}

/** The largest lake with none above it. */
function headDam({ dams }: Problem): number {
  const room = dams.map(({ storage }) => Math.max(...storage.max) - Math.min(...storage.min));
  const below = new Set<number>();
  for (const [index, dam] of dams.entries()) {
    for (let next = room[index] > 0 ? dam.downstream : undefined; next !== undefined; next = dams[next].downstream)
      below.add(next);
  }
  const heads = room.map((volume, index) => (below.has(index) ? -1 : volume));
  return heads.indexOf(Math.max(...heads));
}

function fitStorage(problem: Problem, years: readonly (readonly StepRecord[])[]): StorageFit {
  const dam = headDam(problem);
  const steps = problem.outcomes.map((_, step) => {
    const records = years.map((year) => year[step].dams[dam]);
    const inflows = records.map((record) => record.inflow);
    const [x, w, y] = [
      centred(
        records.map(({ before }) => before),
        true,
      ),
      centred(inflows),
      centred(
        records.map(({ storage }) => storage),
        true,
      ),
    ];
    // A step's inflow is independent of the storage before it, so least squares fits each on its own.
    return { carry: covariance(x, y), yield: covariance(w, y) / (covariance(w, w) || 1), mean: meanOf(inflows) };
  });
  return { dam, steps };
}

export const storage: InformationPlugin = defineInformation<StorageFit>({
  name: "storage",
  description:
    "Prices follow a stand-in for the head lake's storage, driven by its inflows and fitted on simulated years.",
  fit: fitStorage,
  create: (_, { dam, steps }) => ({
    signal: (_step, state) => state,
    next(step, state, inflows) {
      const now = step === 0 ? 0 : (state - MIDDLE) * SPACING;
      const next = steps[step].carry * now + steps[step].yield * (inflows[dam] - steps[step].mean);
      return Math.max(0, Math.min(LEVELS - 1, Math.round(next / SPACING) + MIDDLE));
    },
  }),
});
