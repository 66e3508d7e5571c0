import { type Allocator, createWorkspace, piecesFor, type Workspace, workspaceBytes } from "@headrace/kernels";
import type { Problem } from "../../contracts/problem";
import { overRegimes } from "../../model/uncertainty";
import { formatNumber } from "../../wording";
import { labelsOf } from "../automata/stored";
import type { Engine, EngineOptions } from "../engine";
import { checkSize, type Size } from "../limits";
import { helpersFor, usualSweeps } from "../sharing";
import { families } from "../siblings";
import { fillFinalValues, stepFamilyBack } from "./backward";
import { evaluate } from "./forward";
import { type GainAxis, gainAxis } from "./gain-axis";
import { compileLake, finalValuesOf, type LakeModel } from "./model";
import { firstFrames } from "./moves";
import { lakeSize } from "./size";
import { type LakeTables, tablePolicy } from "./table-policy";
import { NO_TIE_BREAK, tiesOf } from "./ties";
import { type Valuation, worthOfLanding } from "./valuation";
import { type LakeArrays, layOut } from "./workspace";

const GAIN_POINTS = 200;

function sweepSize(model: LakeModel, axis: GainAxis): Size {
  const plain = lakeSize(model.problem);
  let operations = 0;
  model.steps.forEach((compiled, step) => {
    let moves = 0;
    let pricedOnce = 0;
    for (const {
      from,
      to,
      taps,
      prices,
      moves: { starts },
    } of firstFrames(compiled)) {
      const positions = model.targets ? taps.length * model.lattice.size : to - from;
      moves += positions * starts.length * prices.length;
      pricedOnce += positions * starts.length;
    }
    for (const { atStake, regime } of model.watch.standings[step])
      if (regime === 0) operations += atStake ? moves * axis.count[step] : model.targets ? pricedOnce : moves;
  });
  const standings = Math.max(...model.watch.standings.map(({ length }) => length));
  const nodes = axis.count.length > 0 ? ` and ${formatNumber(Math.max(...axis.count))} gain points` : "";
  return {
    bytes: plain.bytes,
    operations,
    cause: `${plain.cause}, with ${formatNumber(standings)} states of the constraints${nodes}`,
    cure: nodes ? "lower `solver.gainPoints`" : undefined,
  };
}

/** The Bellman engine for one dam, with any constraints and any criterion. */
export function createLakeEngine(
  problem: Problem,
  { kernel, limits, crew, gainPoints = GAIN_POINTS }: EngineOptions,
): Engine {
  const model = compileLake(problem, limits);

  const finalValues = finalValuesOf(model);
  const { tie, allowance, misses } = tiesOf(model, finalValues);
  let prepared: { axis: GainAxis; workspace: Workspace<LakeArrays> } | undefined;
  let latest: (Valuation & { typicalGain: number[] }) | undefined;

  // An engine that only restores a policy never needs the room for a sweep.
  function prepare(): NonNullable<typeof prepared> {
    if (!prepared) {
      const axis = gainAxis(model, gainPoints);
      const size = sweepSize(model, axis);
      const helpers =
        axis.count.length > 0 || model.targets ? undefined : helpersFor(crew, size.operations * usualSweeps(problem));
      const layout = (allocate: Allocator): LakeArrays => layOut(model, axis, piecesFor(helpers), allocate);
      checkSize(problem, { ...size, bytes: size.bytes + 2 * workspaceBytes(layout) }, limits);
      prepared = { axis, workspace: createWorkspace(layout, kernel, helpers) };
    }
    return prepared;
  }

  return {
    get kernel() {
      return prepare().workspace.kernels.name;
    },
    async sweep(weights, pause) {
      const { axis, workspace } = prepare();
      const { values } = workspace.arrays;
      const valuation: Valuation = { model, weights, tie: weights.gain ? tie : NO_TIE_BREAK, axis, values, misses };
      // Once every verdict is known the multipliers no longer matter, so those tables stand from the last sweep.
      const reuse = latest?.weights.gain === weights.gain && latest.weights.toll === weights.toll;
      latest = undefined;
      fillFinalValues(valuation, finalValues);
      for (let step = problem.steps - 1; step >= 0; step--) {
        for (const family of families(problem, values[step])) {
          if (reuse && model.watch.standings[step][family[0]].settled) continue;
          const waiting = pause?.(1 - (step + 1) / problem.steps);
          if (waiting) await waiting;
          stepFamilyBack(valuation, workspace, step, family);
        }
      }
      const { typicalGain, ...evaluation } = evaluate(valuation, workspace, finalValues);
      latest = { ...valuation, typicalGain };
      const value = overRegimes(problem, 0, undefined, (to) =>
        worthOfLanding(valuation, -1, { ...model.watch.start, to }, model.start, 0),
      );
      return { value: value + weights.gain * allowance, ...evaluation };
    },
    tables(): LakeTables {
      if (!latest) throw new Error("An engine has no tables before its first sweep.");
      const { weights, tie, axis, typicalGain } = latest;
      const values = latest.values.map((tables) => tables.map((table) => table.slice()));
      return { weights, tie, axis, typicalGain, standings: labelsOf(model.watch), values };
    },
    policy: (tables) => tablePolicy(model, tables as LakeTables, misses),
  };
}
