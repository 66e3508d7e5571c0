// The decisions to weigh on true volumes where the tables have no answer, as for a price or a flood that the study lacks.
import { tidy } from "../../model/volume";
import { mostRelease } from "../../step/balance";
import { inSteps, storageAt } from "../lattice";
import { gateOrders } from "./gates";
import type { LakeModel } from "./model";

/** In hm3. */
export type Candidate = readonly [release: number, gates: number];

/** What the water holds over the node below it. */
const excessOf = ({ lattice }: LakeModel, water: number): number =>
  water - storageAt(lattice, Math.floor(inSteps(water - lattice.floor, lattice.grid)));

/** Every multiple of the grid, and every release that ends on a node. */
export function everyRelease(model: LakeModel, step: number, water: number): number[] {
  const { grid } = model.lattice;
  const [most, excess] = [mostRelease(model.settings[step], water), excessOf(model, water)];
  const releases: number[] = [];
  for (let row = 0; row * grid < most; row++) releases.push(tidy(row * grid), tidy(row * grid + excess));
  return [...releases, most];
}

/** Every order with open gates that may be the best at a price, when the water reaches node `top` at most. */
export function everyOpening(
  { problem, settings, watch }: LakeModel,
  step: number,
  top: number,
  price: number,
): Candidate[] {
  const { orders } = gateOrders(problem, settings[step], top, watch.reads[step].flows ? undefined : [price]);
  return orders.map(({ release, gates }) => [tidy(release * problem.grid), tidy(gates * problem.grid)]);
}

/** Every release with the gates shut, and then every order that opens them. */
export function everyOrder(model: LakeModel, step: number, water: number, price: number): Candidate[] {
  const { turbines, gates } = model.settings[step];
  const top = Math.ceil(inSteps(water - model.lattice.floor, model.lattice.grid));
  const open = gates > 0 ? everyOpening(model, step, top, price) : [];
  return [
    ...everyRelease(model, step, water).map((release): Candidate => [release, 0]),
    ...open.flatMap((order) => [order, shifted(order, excessOf(model, water), turbines, gates)]),
  ];
}

/** The same order for a lake that holds `more` hm3 more, so that it ends alike. Open gates take up the change first. */
export function shifted([release, gates]: Candidate, more: number, turbines: number, widest: number): Candidate {
  const outflow = Math.max(0, release + gates + more);
  const turbined = Math.min(turbines, gates > 0 ? Math.max(Math.min(release, outflow), outflow - widest) : outflow);
  return [tidy(turbined), tidy(Math.min(widest, outflow - turbined))];
}

/** So that among equally good decisions the gates stay shut. */
export const byGates = (a: Candidate, b: Candidate): number => a[1] - b[1];
