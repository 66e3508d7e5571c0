// The best policy and the worth of any policy, by playing the river itself. It knows nothing of the grid engine's tables.
import { createRiver } from "@headrace/core";

const upTo = (most, grid) => Array.from({ length: Math.floor(most / grid + 1e-9) + 1 }, (_, count) => count * grid);
const combinations = (lists) =>
  lists.reduce((all, list) => all.flatMap((one) => list.map((each) => [...one, each])), [[]]);
const chanceOf = (outcomes) => outcomes.reduce((sum, { weight }) => sum + weight, 0);

/** The risk measure, by the formula of Rockafellar and Uryasev. */
function measure({ risk }, outcomes) {
  const mean = (read) =>
    outcomes.reduce((sum, { weight, value }) => sum + weight * read(value), 0) / chanceOf(outcomes);
  const tail = (worst) =>
    Math.max(...outcomes.map(({ value: cut }) => cut - mean((value) => Math.max(0, cut - value)) / worst));
  return risk ? risk.tails.reduce((sum, { weight, worst }) => sum + weight * tail(worst), 0) : mean((value) => value);
}

/** A step's outcomes, in groups that look alike when the orders are given. */
function groupsOf({ outcomes, regimes, releaseFirst, target }, step, previous) {
  const blind = releaseFirst || target;
  const draws = outcomes[step].flatMap(({ regime = 0, inflows, prices }) =>
    inflows.flatMap(({ volumes, weight }) =>
      prices.map((price) => ({
        regime,
        known: regimes && (blind && regimes.limits ? previous : regime),
        inflow: volumes,
        price: price.price,
        weight: weight * price.weight * (regimes?.transitions[step][previous][regime] ?? 1),
      })),
    ),
  );
  const groups = {};
  for (const [index, draw] of draws.entries()) {
    const seen = blind ? `${draw.price} ${draw.known}` : index;
    if (draw.weight > 0) groups[seen] = [...(groups[seen] ?? []), draw];
  }
  return Object.values(groups);
}

/**
 * The year's worth, with each constraint that holds paid its multiplier. It is that of `policy`, or else the most that
 * any orders on the grid reach. `onStep` is shown each step that is played.
 */
export function worthOf(problem, { policy, multipliers = [], gain = 1, onStep } = {}) {
  const { dams, grid, steps, constraints } = problem;
  const river = createRiver(problem);
  const every = problem.outcomes.map((_, step) =>
    combinations(dams.map(({ gates }) => upTo(gates?.[step] ?? 0, grid))).flatMap((gates) =>
      combinations(dams.map(({ release }) => upTo(release.max[step], grid))).map((releases) =>
        Object.assign(releases, { gates }),
      ),
    ),
  );
  const known = new Map();

  function from(step, storage, previous, states, memory) {
    if (step === steps) {
      return constraints.reduce(
        (sum, { automaton }, index) => sum + (automaton.holds(states[index]) ? (multipliers[index] ?? 0) : 0),
        gain * river.finalValue(storage),
      );
    }
    const key = JSON.stringify([step, storage, previous, states, memory]);
    if (known.has(key)) return known.get(key);
    const situationOf = ({ inflow, price, known }) => ({ step, storage, inflow, price, regime: known });
    const after = (draw, orders) => {
      const record = river.advance(situationOf(draw), orders);
      onStep?.(record, orders);
      const next = constraints.map(({ automaton, instants, dam }, index) =>
        step < instants.at(-1) ? automaton.next(states[index], record.dams[dam]) : states[index],
      );
      const left = record.dams.map((dam) => dam.storage);
      return gain * record.gain + from(step + 1, left, draw.regime, next, policy?.remember(memory, record));
    };
    const groups = groupsOf(problem, step, previous).map((group) => {
      const seen = problem.target ? { ...group[0], inflow: dams.map(() => Number.NaN) } : group[0];
      const values = (policy ? [policy.decide(memory, situationOf(seen))] : every[step]).map((orders) =>
        measure(
          problem,
          group.map((draw) => ({ weight: draw.weight, value: after(draw, orders) })),
        ),
      );
      return { weight: chanceOf(group), value: Math.max(...values) };
    });
    known.set(key, measure(problem, groups));
    return known.get(key);
  }

  const storage = dams.map((dam) => dam.storage.initial);
  const states = constraints.map(({ automaton, instants, dam }) => {
    const still = { instant: 0, before: storage[dam], storage: storage[dam], release: 0, spill: 0 };
    return instants[0] === 0 ? automaton.next(automaton.initial, still) : automaton.initial;
  });
  const regimes = problem.regimes?.initial ?? [1];
  return (policy?.lottery ?? [1]).reduce(
    (total, share, member) =>
      regimes.reduce(
        (sum, chance, regime) => sum + share * chance * from(0, storage, regime, states, policy?.start(0, member)),
        total,
      ),
    0,
  );
}
