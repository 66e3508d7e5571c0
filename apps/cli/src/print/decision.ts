import { formatPercent } from "@headrace/core";
import type { Choice, DamDecision, Decision } from "@headrace/simulator";
import { amount, paragraphs, table, volume } from "./text";

function reasons(dam: DamDecision, worth: (value: number) => string): string[] {
  const less = dam.alternatives.findLast(({ release }) => release < dam.release);
  const more = dam.alternatives.find(({ release }) => release > dam.release);
  const against = (other: Choice, what: string): string => {
    const broken = other.misses.filter((name) => !dam.misses.includes(name));
    const change = other.gain - dam.gain;
    const now = `earn ${amount(Math.abs(change))} ${change < 0 ? "less" : "more"} now`;
    const missing = broken.length > 0 ? `, miss the level of ${broken.join(" and ")}` : "";
    const overall =
      other.loss === undefined
        ? ""
        : `, and ${other.loss < 0 ? "gain" : "lose"} ${worth(Math.abs(other.loss))} over the year`;
    return `Releasing ${volume(Math.abs(other.release - dam.release))} hm3 ${what} would ${now}${missing}${overall}.`;
  };
  return [
    dam.limit === "turbines" && "The turbines take no more.",
    dam.limit === "water" && "There is no more water above the minimum storage.",
    more && against(more, "more"),
    less && against(less, "less"),
    dam.misses.length > 0 && `This release misses the level of ${dam.misses.join(" and ")}.`,
  ].filter((reason) => typeof reason === "string");
}

export function describeDecision({ step, unit, dams }: Decision): string {
  const scale = Math.max(
    ...dams.flatMap((dam) => [dam, ...dam.alternatives].map(({ gain, loss = 0 }) => Math.max(Math.abs(gain), loss))),
  );
  const worth = (value: number): string =>
    unit === "probability" ? `${formatPercent(value, 3)} of probability` : amount(value, scale);
  const parts = dams.map((dam) => {
    const rows = [dam, ...dam.alternatives]
      .sort((a, b) => a.release - b.release)
      .map((choice) => [
        volume(choice.release),
        volume(choice.storage),
        amount(choice.gain, scale),
        choice === dam ? "advised" : choice.loss === undefined ? "-" : worth(choice.loss),
        choice.misses.join(", "),
      ]);
    const spill = dam.spill > 0 ? `, with ${volume(dam.spill)} hm3 spilled` : "";
    return paragraphs(
      [
        `${dam.name}: release ${volume(dam.release)} hm3 in step ${step}, leaving ${volume(dam.storage)} hm3${spill}.`,
        ...reasons(dam, worth),
      ].join("\n"),
      table([["Release", "Storage", "Gain now", "Loss", "Misses"], ...rows], "rrrrl"),
    );
  });
  const note =
    "Loss: by the policy's own value tables, over the rest of the year, with each constraint priced at its multiplier.";
  return paragraphs(...parts, unit === "gain" && note);
}
