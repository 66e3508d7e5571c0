// With head, the energy is the release q times a rate r(s) of the storage, which is not concave in the two together.
//
// For the bound it is replaced by the least concave function above it. With Q the most that can be released, each line
// a + b (s - floor) that lies above r and rises gives q r(s) <= a q + b Q (s - floor), and a falling one the like from the top.
//
// That favours releases of 0 and Q too little to steer by. So a policy is made with the energy linearised about its own
// mean release and storage in each step: q r(usual s) + usual q (r(s) - r(usual s)).
import { capacityOf, type Dam, floorOf, idleStep } from "@headrace/core";
import { curveOf, type Term } from "./curve";

/** Lines above the rate are within this share of it. */
const CLOSENESS = 1e-3;

/** A dam's mean release in a step, and the mean storage that sets its head. */
export type Usual = { release: number; storage: number };

/** The share of the storage that sets the head which is that before the step. Undefined for a dam without head. */
export function startShare({ shapes }: Dam): number | undefined {
  const at = shapes?.production?.head;
  return at && { start: 1, mean: 0.5, end: 0 }[at];
}

export const rateTerm = (dam: Dam, step: number): Term => ({
  at: (storage) => dam.production(1, { ...idleStep(step + 1, storage), release: 1 }),
  breaks: dam.shapes?.production?.breaks ?? [],
});

export interface Rates {
  /** No rate is under this. */
  least: number;
  /** Each is above the rate at every storage, as `atFloor + slope * (storage - floor)`. */
  lines: { atFloor: number; slope: number }[];
}

export function ratesOf(dam: Dam, step: number): Rates {
  const [rate, range] = [rateTerm(dam, step), { from: floorOf(dam), to: capacityOf(dam) }];
  const linesOver = (term: Term): { lines: Rates["lines"]; top: number } => {
    const curve = curveOf([term], range, 0, CLOSENESS * Math.abs(rate.at(range.to)));
    const { offset, slopes } = curve.at(0);
    const lines: Rates["lines"] = [];
    let [height, above, top] = [offset, 0, offset];
    for (const [piece, width] of curve.widths.entries()) {
      const slope = slopes[piece];
      if (slope !== slopes[piece - 1] && slope !== 0) lines.push({ atFloor: height - slope * above, slope });
      [height, above] = [height + slope * width, above + width];
      top = Math.max(top, height);
    }
    return { lines: [...lines, { atFloor: top, slope: 0 }], top };
  };
  return { least: -linesOver({ ...rate, at: (storage) => -rate.at(storage) }).top, lines: linesOver(rate).lines };
}
