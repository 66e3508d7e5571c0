/** What a policy achieves on true volumes. */
export interface Measurement {
  objective: number;
  standardError: number;
  expectedGain: number;
  constraints: { probability: number; standardError: number }[];
  /** The years simulated; 0 when the figures are exact. */
  scenarios: number;
}
