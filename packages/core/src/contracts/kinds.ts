import type { ConstraintPlugin } from "./constraint";
import type { CriterionPlugin } from "./criterion";
import type { InformationPlugin } from "./information";
import type { MarketPlugin } from "./market";
import type { MemoryPlugin } from "./memory";
import type { EvaporationPlugin, FinalValuePlugin, GainPlugin, ProductionPlugin } from "./plant";
import type { RiskPlugin } from "./risk";

/** Every kind of plugin but the solver, which may itself look the others up. */
export type PartPlugin =
  | ConstraintPlugin
  | CriterionPlugin
  | ProductionPlugin
  | GainPlugin
  | EvaporationPlugin
  | FinalValuePlugin
  | MarketPlugin
  | MemoryPlugin
  | RiskPlugin
  | InformationPlugin;
