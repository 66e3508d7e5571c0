// What a storage is worth to the criterion, with no constraint missed so far. Its slopes are the water values.
import { createWorkspace } from "@headrace/kernels";
import { overRegimes } from "../../model/uncertainty";
import { cleanStandings } from "../automata/stored";
import { interpolate } from "../lattice";
import { families } from "../siblings";
import { fillFinalValues, stepFamilyBack } from "./backward";
import { finalValuesOf } from "./model";
import { readByGain, type Valuation } from "./valuation";
import { layOut } from "./workspace";

/** `regime` is that of the step before. Left out, the worth is the mean over regimes. */
type Worth = (instant: number, position: number, regime?: number) => number;

/** The toll is raised by this share of its size to find the slope of the values along it. */
const NUDGE = 1e-6;
/** Years that weigh less than this on average are as good as lost, and their water is worth nothing. */
const LEAST_BASE = 1e-6;

/** Gains at stake are taken at `typicalGain`, by instant. */
export function tableWorth(valuation: Valuation, typicalGain: readonly number[]): Worth {
  const { model, values } = valuation;
  const { standings } = model.watch;
  return (instant, position, known) => {
    const read = (standing: number): number =>
      standings[instant][standing].atStake
        ? readByGain(valuation, instant, standing, position, typicalGain[instant])
        : interpolate(values[instant][standing], 0, position);
    return overRegimes(model.problem, instant, known, (regime) =>
      Math.max(...cleanStandings(standings[instant], regime).map(read)),
    );
  };
}

function sweptAt(given: Valuation, toll: number): Valuation {
  const { model, axis } = given;
  const workspace = createWorkspace((allocate) => layOut(model, axis, 1, allocate));
  const valuation = { ...given, weights: { ...given.weights, toll }, values: workspace.arrays.values };
  fillFinalValues(valuation, finalValuesOf(model));
  for (let step = model.steps.length - 1; step >= 0; step--) {
    for (const family of families(model.problem, valuation.values[step]))
      stepFamilyBack(valuation, workspace, step, family);
  }
  return valuation;
}

/**
 * For a criterion that is a ratio, the tables hold V = E[weight * (score - toll)] and the multipliers. The ratio itself
 * moves by the change of V over the mean weight of the years from there, which is minus the slope of V along the toll.
 */
export function ratioWorth(valuation: Valuation, typicalGain: readonly number[]): Worth {
  const { toll } = valuation.weights;
  const { size } = valuation.model.lattice;
  const nudge = NUDGE * Math.max(Math.abs(toll), valuation.axis.spacing);
  // More water changes the mean weight, unless a binding probability holds it where it was.
  const held = valuation.weights.multipliers.some((multiplier) => multiplier > 0);
  const curves = new Map<string, Float64Array>();
  let swept: Worth[] | undefined;

  function curveAt(instant: number, regime?: number): Float64Array {
    swept ??= [toll, toll + nudge].map((each) => tableWorth(sweptAt(valuation, each), typicalGain));
    const [values, nudged] = swept.map((worth) =>
      Array.from({ length: size }, (_, node) => worth(instant, node, regime)),
    );
    const bases = values.map((value, node) => Math.min(1, (value - nudged[node]) / nudge));
    const curve = new Float64Array(size);
    for (let node = 1; node < size; node++) {
      const mean = (bases[node - 1] + bases[node]) / 2;
      // Where more water loses the year, next to no years are left to take the mean over.
      const base = held ? mean : Math.max(bases[node], bases[node - 1] / 2);
      curve[node] = curve[node - 1] + (base > LEAST_BASE ? (values[node] - values[node - 1]) / base : 0);
    }
    return curve;
  }

  return (instant, position, regime) => {
    const key = `${instant} ${regime}`;
    const curve = curves.get(key) ?? curveAt(instant, regime);
    curves.set(key, curve);
    return interpolate(curve, 0, position);
  };
}
