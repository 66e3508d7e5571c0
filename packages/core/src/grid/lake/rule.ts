import type { DamRecord } from "../../model/state";
import type { Track } from "../automata/tracker";
import type { Edge } from "../automata/watch";
import type { Moves } from "./moves";

export interface LakeMemory {
  readonly standing: number;
  /** A whole number of the rule's own, such as a rounded gain. */
  readonly tally: number;
  /** Where a rule remembers a flow, is hard or has a cost. `standing` is then the nearest that is tabulated. */
  readonly track?: Track;
}

/** How to decide on the lattice. `createLakePolicy` carries it over to true volumes. */
export interface LakeRule {
  /** The constraints that it holds in every year, and so never misses by choice, even after a past that was not its own. */
  certain?: readonly number[];
  /** The tally at an instant, or undefined if it depends on the year so far. */
  start(instant: number, standing: number): number | undefined;
  /** The best row at a position, or undefined to have every release weighed by `outlook`. */
  choose(memory: LakeMemory, step: number, moves: Moves, position: number, price: number): number | undefined;
  /** Under `decide: target`, in place of `choose`: the best row from a storage node, before the inflow is known. */
  aim?(memory: LakeMemory, step: number, node: number, price: number): number | undefined;
  outlook(memory: LakeMemory, step: number, edge: Edge, record: DamRecord): number;
  tally(memory: LakeMemory, step: number, edge: Edge, record: DamRecord): number;
}

/** What a true step is worth to a rule. */
export type Outlook = (memory: LakeMemory, step: number, record: DamRecord) => number;
