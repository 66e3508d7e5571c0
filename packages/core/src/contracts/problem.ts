import type { Model } from "../model/model";

/** All that a solver sees: the model, and the grid on which to tabulate it. */
export interface Problem extends Model {
  /** The volume step, in hm3. */
  grid: number;
  /** For a policy from a version 1 file, whose tables have no nodes under a lake's floor. */
  tablesFromFloor?: boolean;
  /** For a stored policy whose tables hold every state of a constraint, however many there are. */
  everyState?: boolean;
  /** Set by `withReleaseFirst`: the problem whose instant t is instant 2t of this one. */
  whole?: Problem;
}
