/** One step of one dam, in hm3. Reading only `instant`, `storage` and `spill` keeps the solver's tables small. */
export interface Observation {
  /** The instant at which the step ends. */
  readonly instant: number;
  /** Storage at that instant. */
  readonly storage: number;
  /** Storage when the step began. */
  readonly before: number;
  readonly release: number;
  readonly spill: number;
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

export interface DamRecord extends Observation {
  readonly inflow: number;
  readonly arrivals: number;
  readonly evaporation: number;
  /** The part of `release.min` that was not there. */
  readonly shortage: number;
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
