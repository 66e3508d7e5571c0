import { capacityOf, type Dam, floorOf, idleStep, type Problem, type Shape } from "@headrace/core";

/** Whether a function is a straight line from each of its breaks to the next. */
function isBroken(at: (value: number) => number, low: number, high: number, breaks?: readonly number[]): boolean {
  if (!breaks) return false;
  const ends = [low, ...breaks.filter((value) => value > low && value < high).sort((a, b) => a - b), high];
  return ends.slice(1).every((to, index) => {
    const [near, middle, far] = [0.1, 0.34, 0.9].map((share) => at(ends[index] + share * (to - ends[index])));
    return Math.abs(middle - 0.7 * near - 0.3 * far) <= 1e-9 * Math.max(1, Math.abs(near), Math.abs(far));
  });
}

const breaksOf = (shape?: Shape): readonly number[] | undefined =>
  shape && !shape.head ? (shape.breaks ?? []) : undefined;

function isLinearDam(dam: Dam): boolean {
  const { shapes = {}, evaporation } = dam;
  const [floor, capacity] = [floorOf(dam), capacityOf(dam)];
  const isLinearIn = (turbines: number, step: number): boolean => {
    const idle = idleStep(step + 1, capacity);
    return (
      isBroken((release) => dam.production(release, { ...idle, release }), 0, turbines, breaksOf(shapes.production)) &&
      (!evaporation ||
        isBroken((storage) => evaporation(storage, step), floor, capacity, breaksOf(shapes.evaporation))) &&
      (!dam.gainTerm || shapes.gains !== undefined) &&
      (shapes.gains ?? []).every(({ term, shape }) =>
        isBroken(
          (volume) => term({ ...idle, [shape?.of ?? "release"]: volume }),
          0,
          capacity + turbines,
          breaksOf(shape),
        ),
      )
    );
  };
  return (
    dam.wearCost === 0 &&
    dam.arrivalCost === 0 &&
    isBroken(dam.finalValue, floor, capacity, breaksOf(shapes.finalValue)) &&
    dam.release.max.every(isLinearIn)
  );
}

/** Whether every part of the gain and of the water balance is made of straight pieces that its plugin declares. */
export function isLinear({ dams, market, outcomes }: Problem): boolean {
  return (
    dams.every(isLinearDam) &&
    outcomes.every(([{ prices }], step) => {
      if (!market) return true;
      const sale = { step, share: 1, price: prices[0].price };
      const breaks = market.breaks?.(sale);
      const reach = 2 * Math.max(1000, ...(breaks ?? []).map(Math.abs));
      return isBroken((energy) => market.gain({ ...sale, energy }), -reach, reach, breaks);
    })
  );
}
