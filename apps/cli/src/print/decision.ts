import { formatPercent, type Problem } from "@headrace/core";
import type { Choice, DamDecision, Decision } from "@headrace/simulator";
import { describeBlocks, describeLinks, describeUnderWay } from "./orders";
import { amount, megawattHours, metres, paragraphs, table, volume } from "./text";
import { placeOf } from "./wetness";

/** A rule that is stated as linear limits need not be on a level. */
function named({ constraints }: Problem, names: readonly string[]): string {
  const levels = constraints.every(({ name, linear }) => !linear || !names.includes(name));
  return `${levels ? "the level of" : names.length > 1 ? "the rules" : "the rule"} ${names.join(" and ")}`;
}

function reasons(
  dam: DamDecision,
  problem: Problem,
  scale: number,
  worth: (value: number) => string,
  seen: boolean,
): string[] {
  const less = dam.alternatives.findLast(({ release }) => release < dam.release);
  const more = dam.alternatives.find(({ release }) => release > dam.release);
  const against = (other: Choice, what: string): string => {
    const broken = other.misses.filter((name) => !dam.misses.includes(name));
    const change = other.gain - dam.gain;
    const now = `earn ${amount(Math.abs(change), scale)} ${change < 0 ? "less" : "more"} now`;
    const missing = broken.length > 0 ? `, ${seen ? "miss" : "risk"} ${named(problem, broken)}` : "";
    const overall =
      other.loss === undefined
        ? ""
        : `, and ${other.loss < 0 ? "gain" : "lose"} ${worth(Math.abs(other.loss))} over the year`;
    return `Releasing ${volume(Math.abs(other.release - dam.release))} hm3 ${what} would ${now}${missing}${overall}.`;
  };
  return [
    dam.limit === "turbines" && "The turbines take no more.",
    dam.limit === "water" && "There is no more water above the minimum storage.",
    dam.minimum !== undefined && `The minimum release of ${volume(dam.minimum)} hm3 allows no less.`,
    dam.limit === "turbines" &&
      (dam.minimum ?? 0) > dam.release + 1e-6 &&
      "What the turbines cannot take of it is spilled.",
    dam.shortage !== undefined && `The water falls ${volume(dam.shortage)} hm3 short of it.`,
    dam.underMinimum !== undefined &&
      `The step ${seen ? "ends" : "may end up to"} ${volume(dam.underMinimum)} hm3 under its storage.min, which limits releases but cannot refill the lake.`,
    more && against(more, "more"),
    less && against(less, "less"),
    dam.misses.length > 0 && `This release ${seen ? "misses" : "risks"} ${named(problem, dam.misses)}.`,
  ].filter((reason) => typeof reason === "string");
}

/** `seen` is whether the step's inflow was given, and `wetness` a sentence on the river. */
export function describeDecision(decision: Decision, problem: Problem, seen: boolean, wetness?: string): string {
  const { step, date, regime, unit, dams, links } = decision;
  const { regimes, releaseFirst, target, discounts, endless } = problem;
  const when = `step ${step}${date ? ` (from ${date})` : ""}`;
  const scale = Math.max(
    ...dams.flatMap((dam) => [dam, ...dam.alternatives].map(({ gain, loss = 0 }) => Math.max(Math.abs(gain), loss))),
  );
  const worth = (value: number): string =>
    unit === "probability" ? `${formatPercent(value, 3)} of probability` : amount(value, scale);
  const parts = dams.map((dam, index) => {
    const { elevation } = problem.dams[index];
    const rows = [dam, ...dam.alternatives]
      .sort((a, b) => a.release - b.release)
      .map((choice) => [
        volume(choice.release),
        volume(choice.storage),
        ...(elevation ? [metres(choice.metres)] : []),
        megawattHours(choice.energy),
        amount(choice.gain, scale),
        choice === dam ? "advised" : choice.loss === undefined ? "-" : worth(choice.loss),
        choice.misses.join(", "),
      ]);
    const spill = dam.spill > 0 ? `, with ${volume(dam.spill)} hm3 spilled` : "";
    return paragraphs(
      [
        `${dam.name}: ${target ? "aim to release" : "release"} ${volume(dam.release)} hm3 in ${when}, leaving ${volume(dam.storage)} hm3${dam.metres === undefined ? "" : ` (${metres(dam.metres)} m)`}${seen ? "" : target ? " on average" : " before the inflow"}${spill}.`,
        ...(dam.gates === undefined
          ? []
          : [dam.gates > 0 ? `Open the gates for ${volume(dam.gates)} hm3.` : "Keep the gates shut."]),
        ...(dam.release - (dam.released ?? dam.release) > 1e-6
          ? [`The water cuts the release to ${volume(dam.released ?? 0)} hm3${seen ? "" : " on average"}.`]
          : []),
        ...reasons(dam, problem, scale, worth, seen),
      ].join("\n"),
      table(
        [
          [
            target ? "Target" : "Release",
            "Storage",
            ...(elevation ? ["Metres"] : []),
            "MWh",
            dams.length > 1 ? "Valley's gain now" : "Gain now",
            "Loss",
            seen ? "Misses" : "Risks",
          ],
          ...rows,
        ],
        elevation ? "rrrrrrl" : "rrrrrl",
      ),
    );
  });
  const notes = [
    dams.length > 1 && "Gains and losses are those of the whole valley, with the other dams releasing as advised.",
    (links || dams.some(({ gates }) => gates !== undefined)) &&
      "Beside another release, gates and links keep their orders as far as the water and the hours allow.",
    target &&
      !seen &&
      "The target is set before the inflow, so the other figures are means over the inflows that may come.",
    unit === "gain" &&
      `Loss: by the policy's own value tables, over the rest of the year${endless ? " and all later ones" : ""}, with each constraint priced at its multiplier.`,
    releaseFirst && "The release comes before the inflow, so losses are means over the inflows that may come.",
    problem.constraints.some(({ cost }) => cost) && "Gains are net of what the step's misses cost.",
    problem.constraints.some(({ hard }) => hard) &&
      "A release that misses a hard rule by more than the advised one is not allowed, whatever its loss.",
    discounts && "Gains and losses are in the money of this step.",
  ];
  const river = [
    regime !== undefined &&
      `The regime of ${(releaseFirst || target) && regimes?.limits ? "the step before" : "this step"}: ${regime}${placeOf(regime, problem)}`,
    wetness,
    describeUnderWay(decision),
  ];
  return paragraphs(
    river.filter(Boolean).join("\n"),
    ...parts,
    describeLinks(decision, problem),
    describeBlocks(decision),
    notes.filter(Boolean).join("\n"),
  );
}
