import type { Dam, Evaporation, GainTerm, Path, PlantContext, Registry, Shape, Step } from "@headrace/core";
import { type DamDefinition, isRecord, type Use } from "../definition";
import { refuseAt } from "../faults";
import { byStep } from "./amounts";
import { blame, contextAt, guarded } from "./blame";
import type { Clock } from "./clock";
import { finiteOnly } from "./guards";
import { checkedOnSteps, checkedPure } from "./purity";

type Plain = (first: unknown, second?: unknown) => number;
type Makers = { [Key in "production" | "finalValue" | "gainTerm" | "evaporation"]-?: (path: Path) => Dam[Key] } & {
  /** Filled in as the functions are made. */
  shapes: NonNullable<Dam["shapes"]>;
};

const SHAPED = {
  production: ["release"],
  gain: ["release", "storage", "spill"],
  "final-value": ["storage"],
  evaporation: ["storage"],
};

/** Makes each of a dam's functions from what the study says at a path. */
export function plantOf(given: DamDefinition, dam: PlantContext["dam"], clock: Clock, registry: Registry): Makers {
  const shapes: Makers["shapes"] = { production: { of: "release" }, finalValue: { of: "storage" } };
  function made(
    kind: "production" | "gain" | "evaporation" | "final-value",
    { use, ...options }: Use,
    path: Path,
  ): Plain {
    const plugin = registry.find(kind, use) ?? refuseAt(path, "names an unknown plugin.");
    const compute = guarded(plugin, () => plugin.create(options, { ...contextAt(path), ...clock, dam }));
    const finite = finiteOnly(plugin, compute, kind === "evaporation" ? 0 : undefined);
    const { shape } = compute as { shape?: Shape };
    if (shape && !(SHAPED[kind].includes(shape.of) && (shape.breaks ?? []).every(Number.isFinite)))
      throw blame(
        plugin,
        `states a shape whose \`of\` is not ${SHAPED[kind].join(" or ")}, or whose \`breaks\` are not numbers`,
      );
    if (shape?.head !== undefined && (kind !== "production" || !["start", "mean", "end"].includes(shape.head)))
      throw blame(plugin, "states a shape with a `head` that is not a production's start, mean or end");
    if (kind === "production") shapes.production = shape;
    if (kind === "evaporation") shapes.evaporation = shape;
    if (kind === "final-value") shapes.finalValue = shape;
    if (kind === "evaporation" || kind === "final-value") return checkedPure(plugin, finite);
    if (kind === "production") return checkedOnSteps(plugin, finite) as Plain;
    const checked = checkedOnSteps(plugin, (_, step) => finite(step));
    const term = (step: unknown): number => checked(undefined, step as Step);
    shapes.gains = [...(shapes.gains ?? []), { term, shape }];
    return term;
  }
  const { production, finalValue, gains, evaporation } = given;
  return {
    shapes,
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
      const losses = byStep(evaporation ?? 0, clock, path);
      shapes.evaporation = { of: "storage" };
      return losses.some((loss) => loss > 0) ? (_, step): number => losses[step] : undefined;
    },
  };
}
