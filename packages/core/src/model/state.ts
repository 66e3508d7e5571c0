import type { Block } from "./market";

/** The levels of one dam in one step, and the water that left it, in hm3. Every `Step` is one. */
export interface Observation {
  /** The instant at which the step ends. */
  readonly instant: number;
  /** Storage at that instant. */
  readonly storage: number;
  /** Storage when the step began. */
  readonly before: number;
  /** Through the turbines. */
  readonly release: number;
  readonly spill: number;
}

/**
 * One step of one dam, as every plugin and every result sees it. Volumes are in hm3, and they balance:
 * storage = before + inflow + arrivals - evaporation - release - spill, less what any links take.
 */
export interface Step extends Observation {
  /** The dam's own inflow. A negative one is cut to the water that there was to lose. */
  readonly inflow: number;
  /** What reached it from other dams: their release and spill, and their links. */
  readonly arrivals: number;
  readonly evaporation: number;
  /** The part of `release.min` that was not there. */
  readonly shortage: number;
  /** In MWh. It is 0 while the production plugin is working it out. */
  readonly energy: number;
}

/** What the operator knows when deciding. Lists follow the problem's dams. */
export interface Situation {
  step: number;
  /** With delays, it goes on with the water under way, as `volumesAfter` gives it. What is left out is 0. */
  storage: readonly number[];
  inflow: readonly number[];
  price: number;
  /** With regimes: the latest that is known. That is the step's own, unless it shows only in an inflow not yet seen. */
  regime?: number;
}

/** Flows in hm3, by dam and by link. */
export interface Flows {
  readonly releases: readonly number[];
  /** Spilt by choice. */
  readonly gates: readonly number[];
  readonly links: readonly number[];
}

/**
 * A decision: one release for each dam, and in a network perhaps more. Left out, gates stay shut, a link carries its `min`,
 * and each flow goes to the blocks in which it earns the most.
 */
export interface Orders extends ReadonlyArray<number>, Partial<Omit<Flows, "releases">> {
  /** How each of those totals is split. */
  readonly blocks?: readonly Partial<Flows>[];
}

export interface DamRecord extends Step {
  /** Discounted. Under a market, it leaves out the sale of the energy. */
  readonly gain: number;
  /** In a network: the part of the spill that went through the gates, and what the dam's links took. */
  readonly gates?: number;
  readonly diverted?: number;
}

export interface LinkRecord {
  readonly flow: number;
  /** In MWh; negative for a pump. */
  readonly energy: number;
  /** The part of its `min` that it did not carry. */
  readonly shortage: number;
  /** As for a dam. */
  readonly gain: number;
}

export interface BlockRecord extends Block, Flows {
  /** Of the whole valley, in MWh. */
  readonly energy: number;
}

/** What happened in a step. */
export interface StepRecord {
  readonly step: number;
  readonly price: number;
  /** That of the situation. */
  readonly regime?: number;
  readonly gain: number;
  readonly dams: readonly DamRecord[];
  /** Each of these is there if the study has such a thing. */
  readonly links?: readonly LinkRecord[];
  readonly blocks?: readonly BlockRecord[];
  /** By constraint, what its miss has cost, once the referee has charged the step. `gain` is then net of them. */
  readonly fines?: readonly number[];
  /** The market's part of the gain. */
  readonly market?: number;
  /** The delayed water that has not yet arrived, by the `slots` of `routesOf`. */
  readonly underWay?: readonly number[];
}
