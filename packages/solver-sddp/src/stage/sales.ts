// How energy becomes gain. At a price, each plant's own column earns it. Under a market, a row for each block adds up the
// valley's energy, and earns what the market makes of that.
import { blocksOf } from "@headrace/core";
import { curveOver, linesOf, nodesOf, type Range, straight, type Term } from "../curve";
import { waysOf } from "../outcomes";
import type { Sheet } from "./sheet";

/** The row of a block's energy reaches this share past what the plants can make. */
const ROOM = 1e-6;

function deliver({ form, delivered, curve }: Sheet, block: number, column: number, energy: Term, range: Range): void {
  const lines = linesOf(curve([energy], range), 1);
  const ends = [range.from, range.to].flatMap((volume) => lines.map(({ base, slope }) => base + slope * volume));
  const most = Math.max(0, ...ends.map(Math.abs));
  if (most === 0) return;
  if (lines.length === 1 && Math.abs(lines[0].base) <= 1e-12 * most) {
    delivered[block].push({ quantity: column, rate: lines[0].slope, ends });
    return;
  }
  const made = form.add(most, straight(Math.min(0, ...ends), most));
  for (const { base, slope } of lines)
    form.add(most, straight(-Infinity, base), [
      [made, 1],
      [column, -slope],
    ]);
  delivered[block].push({ quantity: made, rate: 1, ends });
}

/** A column of one block that makes energy. `energy` is that of a whole step at a steady rate, and `others` earn besides. */
export function addProducer(
  sheet: Sheet,
  dam: number,
  block: number,
  energy: Term,
  range: Range,
  others: readonly Term[] = [],
): number {
  const { problem, step, shares, add, curve } = sheet;
  const share = shares[block];
  const own = {
    ...energy,
    at: (volume: number) => share * energy.at(volume / share),
    breaks: energy.breaks?.map((rate) => share * rate),
  };
  if (!problem.market) {
    const { nodes, at } = curve([own, ...others], range);
    return add(dam, { nodes, at: (price) => at(blocksOf(problem, step, price)[block].price) });
  }
  const column = add(dam, curve(others, range));
  deliver(sheet, block, column, own, range);
  return column;
}

/** Comes after all the producers. */
export function addMarket({ problem, step, live, shares, form, delivered, tolerance }: Sheet): void {
  const { market } = problem;
  if (!market || !live) return;
  const prices = waysOf(problem)
    [step].outcomes.map(({ price }) => price)
    .sort((a, b) => a - b);
  for (const [block, share] of shares.entries()) {
    const termAt = (price: number): Term => {
      const own = blocksOf(problem, step, price)[block];
      return { at: (energy) => market.gain({ step, ...own, energy }), breaks: market.breaks?.({ step, share }) };
    };
    const [from, to] = [Math.min, Math.max].map((extreme) =>
      delivered[block].reduce((sum, { ends }) => sum + (1 + ROOM) * extreme(0, ...ends), 0),
    );
    const nodes = nodesOf([prices[0], prices[prices.length - 1]].map(termAt), { from, to }, 1, 2 * tolerance);
    form.add(
      to - from || 1,
      { nodes, at: (price) => curveOver(nodes, [termAt(price)]).at(1) },
      delivered[block].map(({ quantity, rate }) => [quantity, rate]),
    );
  }
}
