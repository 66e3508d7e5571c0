// A forward curve gives the prices, or the mean of each step's outcomes.
import { dateAt, outcomesAfter, type Problem } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { columnsOf, coverText, isDated } from "../records/dated";
import type { Past } from "../records/history";
import { chosenYears, yearOf } from "../records/years";
import { sum } from "../sum";
import type { Clock } from "./clock";

const PATH = ["prices", "forward"];

/** By step. The curve need not reach back before `firstStep`. */
export type Curve = readonly (number | undefined)[];

export function curveOf({ prices: { forward } }: StudyDefinition, clock: Clock, firstStep: number): Curve | undefined {
  const { steps, calendar } = clock;
  if (forward === undefined) return undefined;
  if (!isDated(forward)) {
    if (typeof forward === "number") return new Array<number>(steps).fill(forward);
    if (forward.length !== steps)
      refuseAt(
        PATH,
        `has ${forward.length} values for ${steps} steps. Give one a step${firstStep > 0 ? ", those before today too" : ""}.`,
      );
    return forward;
  }
  const [column] = columnsOf(forward, clock, PATH);
  const lacking = [...column.keys()].filter((step) => step >= firstStep && column[step] === null);
  if (calendar && lacking.length > 0) {
    const [from, to] = [lacking[0], lacking[lacking.length - 1] + 1].map((instant) => dateAt(calendar, instant));
    refuseAt(
      PATH,
      `has no price for ${lacking.length} of the study's steps, between ${from} and ${to}. ${coverText(forward)}, and the study needs ${dateAt(calendar, firstStep)} to ${dateAt(calendar, steps)}. Extend the curve, or change \`calendar.start\` or \`steps\`.`,
    );
  }
  return column.map((price) => price ?? undefined);
}

/** Scales prices to a mean, or shifts them where scaling would turn them over. */
export function mover(mean: number, wanted = mean): (price: number) => number {
  if (Math.abs(mean - wanted) <= 1e-12 * Math.abs(wanted)) return (price) => price;
  return mean > 0 && wanted > 0 ? (price): number => (price * wanted) / mean : (price): number => price + wanted - mean;
}

/** The recorded prices at the curve's level, which is also what a back-test must play. */
export function pastOnCurve(past: Past, curve: Curve): Past {
  const movers = curve.map((wanted, step) => {
    const prices = past.years.flatMap((year) => past.price(year, step) ?? []);
    return mover(sum(prices) / prices.length, wanted);
  });
  return {
    ...past,
    price(year, step) {
      const price = past.price(year, step);
      return price === undefined || step < 0 ? price : movers[step](price);
    },
  };
}

export function outcomesOnCurve(uncertainty: Pick<Problem, "outcomes" | "regimes">, curve: Curve): Problem["outcomes"] {
  return uncertainty.outcomes.map((blocks, step) => {
    const means = outcomesAfter(uncertainty, step).map(
      ({ inflows, prices }) =>
        sum(inflows.map(({ weight }) => weight)) * sum(prices.map(({ price, weight }) => price * weight)),
    );
    const move = mover(sum(means), curve[step]);
    return blocks.map((block) => ({
      ...block,
      prices: block.prices.map(({ price, weight }) => ({ price: move(price), weight })),
    }));
  });
}

/** A record whose years all lie ahead is a forward curve, and reading it as history would mix its years up. */
export function warnOfCurveAsRecord({ prices: { record }, calendar }: StudyDefinition, faults: Faults): void {
  const years = record ? chosenYears(record).map(Number) : [];
  if (!calendar || years.length === 0 || Math.min(...years) < yearOf(calendar.start)) return;
  faults.warn(
    ["prices", "record"],
    `has no year before the study's own, ${yearOf(calendar.start)}, and each of its years is taken as an equally likely outcome. If it is a forward curve, give it as prices.forward, which is read at the study's dates.`,
  );
}
