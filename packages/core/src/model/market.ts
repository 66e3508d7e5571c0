/** The hours of a step that have one price. */
export interface Block {
  /** Of the step's hours. */
  share: number;
  price: number;
}

/** A step's blocks when its price is known. Their number and their shares do not depend on the price. */
export type Blocks = (step: number, price: number) => readonly Block[];

/** What the valley delivers in one block of one step. */
export interface Sale extends Block {
  step: number;
  /** In MWh, less what the pumps use. It may be negative. */
  energy: number;
}

/** Turns the valley's energy into gain. The methods are pure. */
export interface MarketRule {
  gain(sale: Sale): number;
  /** Energies in MWh, between any two of which the gain is concave, or convex. Without them, `sddp` proves no bound. */
  breaks?(block: Pick<Sale, "step" | "share">): readonly number[];
  /** The gain is the price times the energy, so each plant's energy can be sold on its own, as every solver can. */
  atPrice?: boolean;
}

export interface Market extends MarketRule {
  name: string;
}

export const blocksOf = ({ blocks }: { blocks?: Blocks }, step: number, price: number): readonly Block[] =>
  blocks?.(step, price) ?? [{ share: 1, price }];
