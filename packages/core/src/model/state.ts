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
 * storage = before + inflow + arrivals - evaporation - release - spill.
 */
export interface Step extends Observation {
  /** The dam's own inflow. A negative one is cut to the water that there was to lose. */
  readonly inflow: number;
  /** What the dams just upstream released and spilt. */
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
  storage: readonly number[];
  inflow: readonly number[];
  price: number;
  /** With regimes: the latest that is known. That is the step's own, unless it shows only in an inflow not yet seen. */
  regime?: number;
}

export interface DamRecord extends Step {
  /** Discounted. */
  readonly gain: number;
}

/** What happened in a step. */
export interface StepRecord {
  readonly step: number;
  readonly price: number;
  /** That of the situation. */
  readonly regime?: number;
  readonly gain: number;
  readonly dams: readonly DamRecord[];
}
