import type { Problem, Registry, Risk } from "@headrace/core";
import type { StudyDefinition, Use } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { blame, contextAt, guarded } from "./blame";

function riskOf({ use, ...options }: Use, registry: Registry): Risk {
  const plugin = registry.find("risk", use) ?? refuseAt(["risk"], "names an unknown plugin.");
  const tails = guarded(plugin, () => plugin.create(options, contextAt(["risk"])));
  const sound =
    Array.isArray(tails) &&
    tails.every(
      (tail) =>
        Number.isFinite(tail?.weight) &&
        tail.weight >= 0 &&
        Number.isFinite(tail.worst) &&
        tail.worst > 0 &&
        tail.worst <= 1,
    ) &&
    Math.abs(tails.reduce((sum, { weight }) => sum + weight, 0) - 1) < 1e-9;
  if (!sound) {
    throw blame(
      plugin,
      "must return a list of {weight, worst}, with weights of 0 or more that sum to 1, and each `worst` above 0 and at most 1",
    );
  }
  return { name: use, tails: tails.filter(({ weight }) => weight > 0).map(({ weight, worst }) => ({ weight, worst })) };
}

function checkEndless(
  { discount = 1, dams, today, inflows }: StudyDefinition,
  constrained: boolean,
  faults: Faults,
): void {
  if (today || inflows?.forecast) {
    faults.add(
      today ? ["today"] : ["inflows", "forecast"],
      "is of this year alone, but `horizon` is endless, so every year is the same. Remove `horizon`, and give the dams `finalValue: {use: repeating}`.",
    );
  }
  if (discount === 1) {
    faults.add(
      ["horizon"],
      "is endless, so gains add up without limit. Add a `discount` under 1, such as 0.995 a step.",
    );
  }
  if (constrained) {
    faults.add(
      ["horizon"],
      "is endless, but a constraint is judged over one year. Remove `horizon`, and give the dams `finalValue: {use: repeating}`.",
    );
  }
  for (const index of faults.isPresent("dams") ? dams.keys() : []) {
    const path = ["dams", index, "finalValue"];
    if (faults.isSound(...path) && dams[index].finalValue)
      faults.add(path, "is never reached, since `horizon` is endless. Remove one of them.");
  }
}

/** When decisions are made, and how the future counts in them. */
export function buildHorizon(
  definition: StudyDefinition,
  registry: Registry,
  faults: Faults,
): Pick<Problem, "releaseFirst" | "target" | "discounts" | "endless" | "risk"> {
  const { steps, decide, discount = 1, horizon, risk, constraints, prices } = definition;
  const constrained = Array.isArray(constraints) && constraints.length > 0;
  const [releaseFirst, endless] = [decide === "before-inflow", horizon === "endless"];
  if ((releaseFirst || decide === "target") && prices?.paired === true) {
    faults.add(
      ["decide"],
      `is ${decide}, but a paired price would give the inflow away. Remove it, or \`prices.paired\`.`,
    );
  }
  if (endless) checkEndless(definition, constrained, faults);
  if (risk && constrained) {
    faults.add(
      ["risk"],
      "cannot go with constraints: a nested measure has no multiplier for a probability. Remove one or the other.",
    );
  }
  const discounted = faults.isSound("steps") && faults.isSound("discount") && discount < 1;
  return {
    ...(releaseFirst && { releaseFirst }),
    ...(decide === "target" && { target: true }),
    ...(endless && { endless }),
    ...(discounted && { discounts: Array.from({ length: steps + 1 }, (_, instant) => discount ** instant) }),
    ...(risk && faults.isSound("risk") && { risk: faults.attempt(() => riskOf(risk, registry)) }),
  };
}
