// A rule's target on true volumes. It never looks at the inflow of the situation.
import type { Orders, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { lonePlayer } from "../../step/alone";
import { byGates, type Candidate, everyOpening, shifted } from "./candidates";
import type { LakeModel } from "./model";
import { topOf } from "./moves";
import type { LakeMemory, LakeRule, Outlook } from "./rule";

export function targetDecider(
  model: LakeModel,
  rule: LakeRule,
  outlook: Outlook,
): (memory: LakeMemory, situation: Situation) => Orders {
  const { problem, lattice, settings, steps, targets = [] } = model;
  const players = settings.map(lonePlayer);

  function tabulated(memory: LakeMemory, { step, price }: Situation, node: number): Candidate | undefined {
    const row = rule.aim?.(memory, step, node, price);
    const [{ releases, gates }] = steps[step].moves;
    return row === undefined ? undefined : [releases[row], gates[row]];
  }

  /** Between two nodes whose orders are alike, the order between them. Else each, and what ends on the same storage. */
  function nearby(memory: LakeMemory, situation: Situation): Candidate[] | undefined {
    const position = model.positionAt(situation.step, situation.storage[0]);
    const [node, along] = [Math.floor(position), position - Math.floor(position)];
    const low = tabulated(memory, situation, node);
    if (!low || along === 0) return low && [low];
    const high = tabulated(memory, situation, node + 1);
    if (!high) return undefined;
    const [release, gates] = [high[0] - low[0], high[1] - low[1]];
    const between: Candidate = [tidy(low[0] + along * release), tidy(low[1] + along * gates)];
    if (Math.abs(release) + Math.abs(gates) <= lattice.grid * (1 + 1e-6)) return [between];
    const setting = settings[situation.step];
    return [
      low,
      shifted(low, along * lattice.grid, setting.turbines, setting.gates),
      between,
      shifted(high, (along - 1) * lattice.grid, setting.turbines, setting.gates),
      high,
    ];
  }

  function every({ step, price }: Situation): Candidate[] {
    const [{ releases, gates }] = steps[step].moves;
    const shut = Array.from(releases, (release): Candidate => [release, 0]).filter((_, row) => gates[row] === 0);
    return [...shut, ...everyOpening(model, step, topOf(problem, step, lattice), price)];
  }

  /** By its mean outlook over the true inflows. */
  function bestOf(
    memory: LakeMemory,
    { step, storage, price, regime: known = 0 }: Situation,
    candidates: Candidate[],
  ): Candidate {
    const prices = problem.blocks?.(step, price) ?? price;
    const means = candidates.sort(byGates).map(([release, gates]) => {
      let mean = 0;
      for (const { regime = 0, inflows } of problem.outcomes[step]) {
        const chance = targets[step].hidden[known][regime];
        if (chance === 0) continue;
        const sibling = { ...memory, standing: memory.standing - known + regime };
        for (const { volumes, weight } of inflows)
          mean +=
            chance * weight * outlook(sibling, step, players[step](storage[0], volumes[0], prices, release, gates));
      }
      return mean;
    });
    return candidates[means.indexOf(means.reduce((a, b) => Math.max(a, b)))];
  }

  return (memory, situation) => {
    const candidates = nearby(memory, situation) ?? every(situation);
    const [release, gates] = candidates.length > 1 ? bestOf(memory, situation, candidates) : candidates[0];
    return settings[situation.step].gates > 0 ? Object.assign([release], { gates: [gates] }) : [release];
  };
}
