// With head, the energy is the release q times a rate r(s) of the storage, which is not concave in the two together.
//
// For the bound it is replaced by the least concave function above it. With Q the most that can be released, each line
// a + b (s - floor) that lies above r and rises gives q r(s) <= a q + b Q (s - floor), and a falling one the like from the top.
//
// That favours releases of 0 and Q too little to steer by. So a policy is made with the energy linearised about its own
// mean release and storage in each step: q r(usual s) + usual q (r(s) - r(usual s)).

import { capacityOf, type Dam, floorOf, idleStep, type Problem } from "@headrace/core";
import { curveOf, linesOf, straight, type Term } from "../curve";
import type { Usual } from "../plan";
import { surveyOf } from "../survey";
import { energyTerm, linear } from "../terms";
import { addProducer } from "./sales";
import type { Sheet } from "./sheet";

/** Lines above the rate are within this share of it. */
const CLOSENESS = 1e-3;
const ROUNDING = 1e-9;

/** The share of the storage that sets the head which is that before the step. Undefined for a dam without head. */
export function startShare({ shapes }: Dam): number | undefined {
  const at = shapes?.production?.head;
  return at && { start: 1, mean: 0.5, end: 0 }[at];
}

export const hasHead = ({ dams }: Problem): boolean => dams.some((dam) => startShare(dam) !== undefined);

const rateTerm = (dam: Dam, step: number): Term => ({
  at: (storage) => dam.production(1, { ...idleStep(step + 1, storage), release: 1 }),
  breaks: dam.shapes?.production?.breaks ?? [],
});

interface Rates {
  /** No rate is under this. */
  least: number;
  /** Each is above the rate at every storage, as `atFloor + slope * (storage - floor)`. */
  lines: { atFloor: number; slope: number }[];
}

function ratesOf(dam: Dam, step: number): Rates {
  const [rate, range] = [rateTerm(dam, step), { from: floorOf(dam), to: capacityOf(dam) }];
  const linesOver = (term: Term): { lines: Rates["lines"]; top: number } => {
    const curve = curveOf([term], range, 0, CLOSENESS * Math.abs(rate.at(range.to)));
    const all = linesOf(curve, 0);
    const top = Math.max(
      ...curve.nodes.map((node) =>
        Math.min(all.length > 0 ? Infinity : term.at(node), ...all.map(({ base, slope }) => base + slope * node)),
      ),
    );
    const lines = all.flatMap(({ base, slope }) =>
      slope === 0 ? [] : [{ atFloor: base + slope * range.from, slope }],
    );
    return { lines: [...lines, { atFloor: top, slope: 0 }], top };
  };
  return { least: -linesOver({ ...rate, at: (storage) => -rate.at(storage) }).top, lines: linesOver(rate).lines };
}

const baseRate = (dam: Dam, step: number, usual?: Usual): number =>
  usual ? rateTerm(dam, step).at(usual.storage) : ratesOf(dam, step).least;

/** The energy that depends on the release alone. With head, `addHead` adds the rest. */
export function baseEnergy(dam: Dam, step: number, usual?: Usual): Term {
  if (startShare(dam) === undefined) return energyTerm(dam, step);
  return { ...linear(baseRate(dam, step, usual)), priced: true };
}

/** The energy that the head adds is a column of its own, counted as the hm3 that would make it at the top rate. */
export function addHead(sheet: Sheet, dam: number, block: number, release: number, storage: number): void {
  const { problem, step, steering, live, shares, add } = sheet;
  const [given, whole] = [problem.dams[dam], steering.usual?.[step][dam]];
  const usual = whole && { ...whole, release: shares[block] * whole.release };
  const share = startShare(given);
  if (share === undefined || !live) return;
  const { least, lines } = ratesOf(given, step);
  const top = lines[lines.length - 1].atFloor;
  if (top <= 0) return;
  const { outflows, units } = surveyOf(problem);
  const [floor, capacity, base] = [floorOf(given), capacityOf(given), baseRate(given, step, usual)];
  const most = Math.min(shares[block] * given.release.max[step], outflows[step][dam]);
  const range = { from: ((usual?.release ?? 0) * (least - base)) / top, to: Math.max(most, usual?.release ?? 0) };
  const added = addProducer(sheet, dam, block, { ...linear(top), priced: true }, range);
  for (const { atFloor, slope } of lines) {
    const fall = Math.min(0, slope) * (capacity - floor);
    const perStorage = ((usual?.release ?? most) * slope) / top;
    const perRelease = usual ? 0 : (atFloor + fall - base) / top;
    const limit = (usual ? usual.release * (atFloor - base) : -most * fall) / top - perStorage * floor;
    const before = { base: 0, slope: -perStorage * share };
    add(
      dam,
      straight(-Infinity, limit + ROUNDING * units[dam]),
      [
        [added, 1],
        [storage, -perStorage * (1 - share)],
        [release, -perRelease],
      ],
      { dam, line: () => before, exact: (start) => before.slope * Math.max(floor, Math.min(capacity, start)) },
    );
  }
}
