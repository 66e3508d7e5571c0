import { ecological } from "@headrace/constraint-ecological";
import { energy } from "@headrace/constraint-energy";
import { flow } from "@headrace/constraint-flow";
import { level } from "@headrace/constraint-level";
import { maintenance } from "@headrace/constraint-maintenance";
import { ramp } from "@headrace/constraint-ramp";
import { total } from "@headrace/constraint-total";
import { tourist } from "@headrace/constraint-tourist";
import type { Plugin } from "@headrace/core";
import { compliantGain } from "@headrace/criterion-compliant-gain";
import { conditionalGain } from "@headrace/criterion-conditional-gain";
import { expected } from "@headrace/criterion-expected";
import { stagedGain } from "@headrace/criterion-staged-gain";
import dadpPlugins from "@headrace/dadp-coordinator";
import { price } from "@headrace/market-price";
import { thermal } from "@headrace/market-thermal";
import { normalScores } from "@headrace/memory-normal-scores";
import plantPlugins from "@headrace/plant";
import { cvar } from "@headrace/risk-cvar";
import { exact } from "@headrace/solver-exact";
import { milestones } from "@headrace/solver-milestones";
import { sddp } from "@headrace/solver-sddp";
import { viability } from "@headrace/viability";

/** Every built-in plugin. A study that names no solver tries them in this order. */
export const standardPlugins: readonly Plugin[] = [
  tourist,
  maintenance,
  ecological,
  level,
  flow,
  ramp,
  total,
  energy,
  expected,
  compliantGain,
  conditionalGain,
  stagedGain,
  ...plantPlugins,
  price,
  thermal,
  cvar,
  normalScores,
  exact,
  sddp,
  ...dadpPlugins,
  milestones,
  viability,
];
