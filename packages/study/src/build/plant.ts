import type { Dam, Evaporation, GainTerm, Path, PlantContext, Registry, Step } from "@headrace/core";
import { type DamDefinition, isRecord, type Use } from "../definition";
import { refuseAt } from "../faults";
import { byStep } from "./amounts";
import { contextAt, guarded } from "./blame";
import type { Clock } from "./clock";
import { finiteOnly } from "./guards";
import { checkedOnSteps, checkedPure } from "./purity";

type Plain = (first: unknown, second?: unknown) => number;
type Makers = { [Key in "production" | "finalValue" | "gainTerm" | "evaporation"]-?: (path: Path) => Dam[Key] };

/** Makes each of a dam's functions from what the study says at a path. */
export function plantOf(given: DamDefinition, dam: PlantContext["dam"], clock: Clock, registry: Registry): Makers {
  function made(
    kind: "production" | "gain" | "evaporation" | "final-value",
    { use, ...options }: Use,
    path: Path,
  ): Plain {
    const plugin = registry.find(kind, use) ?? refuseAt(path, "names an unknown plugin.");
    const compute = guarded(plugin, () => plugin.create(options, { ...contextAt(path), ...clock, dam }));
    const finite = finiteOnly(plugin, compute, kind === "evaporation" ? 0 : undefined);
    if (kind === "evaporation" || kind === "final-value") return checkedPure(plugin, finite);
    if (kind === "production") return checkedOnSteps(plugin, finite) as Plain;
    const checked = checkedOnSteps(plugin, (_, step) => finite(step));
    return (step) => checked(undefined, step as Step);
  }
  const { production, finalValue, gains, evaporation } = given;
  return {
    production: (path) =>
      typeof production === "number" ? (volume): number => production * volume : made("production", production, path),
    finalValue: (path) => (finalValue ? made("final-value", finalValue, path) : (): number => 0),
    gainTerm: (path) =>
      gains
        ?.map((gain, index): GainTerm => made("gain", gain, [...path, index]))
        .reduce<GainTerm | undefined>(
          (sum, term) => (sum ? (step): number => sum(step) + term(step) : term),
          undefined,
        ),
    evaporation(path): Evaporation | undefined {
      if (isRecord(evaporation)) return made("evaporation", evaporation, path);
      const losses = byStep(evaporation ?? 0, clock, path, "moving");
      return losses.some((loss) => loss > 0) ? (_, step): number => losses[step] : undefined;
    },
  };
}
