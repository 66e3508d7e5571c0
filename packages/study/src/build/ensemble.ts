// An ensemble replaces a dam's outcomes in the steps that it covers. Each member is matched with the outcomes of the same
// rank, whose other dams and prices it takes, so that dams stay wet and dry together. Where inflows tell the regime, a
// member falls into the regime of its own total: a dry forecast then carries on into the steps after it.
import { dateAt, type OutcomeBlock, outcomesAfter, type Problem, regimeOf } from "@headrace/core";
import { type Faults, refuseAt } from "../faults";
import { columnsOf, coverText, type NamedFile } from "../records/dated";
import { sum } from "../sum";
import type { Clock } from "./clock";

type Uncertainty = Pick<Problem, "outcomes" | "regimes">;

export interface Ensemble {
  dam: number;
  /** By step, each member's inflow; undefined in a step that is not covered. */
  members: (number[] | undefined)[];
}

/** The part of one member that goes with one outcome. */
interface Piece {
  member: number;
  regime: number;
  volumes: number[];
  prices: OutcomeBlock["prices"];
  weight: number;
}

export function ensembleOf(
  { dated, path }: NamedFile,
  dam: number,
  clock: Clock,
  firstStep: number,
  faults: Faults,
): Ensemble {
  const columns = columnsOf(dated, clock, path);
  const dateOf = (instant: number): string => (clock.calendar ? dateAt(clock.calendar, instant) : "");
  const byStep = columns[0].map((_, step) => (step < firstStep ? [] : columns.flatMap((column) => column[step] ?? [])));
  const members = byStep.map((values) => (values.length === columns.length ? values : undefined));
  if (members.every((values) => !values)) {
    refuseAt(
      path,
      `covers none of the study's steps with all its members. ${coverText(dated)}, and the study runs from ${dateOf(firstStep)} to ${dateOf(clock.steps)}. Give a forecast for those dates that spans a whole step or more.`,
    );
  }
  const ragged = byStep.findIndex((values, step) => values.length > 0 && !members[step]);
  if (ragged >= 0)
    faults.warn(
      path,
      `lacks some members in the step from ${dateOf(ragged)}, so it is not used in that step. Fill the gaps, or remove those members.`,
    );
  return { dam, members };
}

/** Cuts the outcomes, driest first, where the equally likely members part. */
function piecesOf(blocks: readonly OutcomeBlock[], forecasts: readonly { dam: number; values: number[] }[]): Piece[] {
  const own = (volumes: readonly number[]): number => sum(forecasts.map(({ dam }) => volumes[dam]));
  const totalOf = (member: number): number => sum(forecasts.map(({ values }) => values[member]));
  const ranked = [...forecasts[0].values.keys()].sort((a, b) => totalOf(a) - totalOf(b));
  const outcomes = blocks
    .flatMap(({ regime = 0, inflows, prices }) => inflows.map((inflow) => ({ ...inflow, regime, prices })))
    .sort((a, b) => own(a.volumes) - own(b.volumes));
  // Where those dams had one known inflow, no outcome is drier than another, and every member goes with each.
  const unranked = own(outcomes[0].volumes) === own(outcomes[outcomes.length - 1].volumes);
  let reached = 0;
  return outcomes.flatMap(({ volumes, weight, ...rest }) => {
    const from = reached;
    reached += weight;
    return ranked.flatMap((member, rank) => {
      const shared = unranked
        ? weight / ranked.length
        : Math.min(reached, (rank + 1) / ranked.length) - Math.max(from, rank / ranked.length);
      const replaced = forecasts.reduce((all, { dam, values }) => all.with(dam, values[member]), [...volumes]);
      return shared > 1e-12 ? [{ ...rest, member, volumes: replaced, weight: shared }] : [];
    });
  });
}

/** The blocks of one regime. Pieces with the same prices share a block, and equal ones are one outcome. */
function blocksOf(pieces: readonly Piece[], regime: number | undefined): OutcomeBlock[] {
  const total = sum(pieces.map(({ weight }) => weight));
  const blocks = new Map<
    string,
    { prices: OutcomeBlock["prices"]; inflows: Map<string, { volumes: number[]; weight: number }> }
  >();
  for (const { prices, volumes, weight } of pieces) {
    const block = blocks.get(JSON.stringify(prices)) ?? { prices, inflows: new Map() };
    blocks.set(JSON.stringify(prices), block);
    block.inflows.set(volumes.join(), {
      volumes,
      weight: weight / total + (block.inflows.get(volumes.join())?.weight ?? 0),
    });
  }
  return [...blocks.values()].map(({ prices, inflows }) => ({
    inflows: [...inflows.values()],
    prices,
    ...(regime !== undefined && { regime }),
  }));
}

/** Between two covered steps the members' own paths give the transitions. Into any other, every row is the same. */
function transitionsOf(count: number, pieces: readonly Piece[], before: readonly Piece[] = []): number[][] {
  const spread = (some: readonly Piece[], weightOf: (piece: Piece) => number): number[] => {
    const row = new Array<number>(count).fill(0);
    for (const piece of some) row[piece.regime] += piece.weight * weightOf(piece);
    const total = sum(row);
    return row.map((chance) => chance / total);
  };
  return Array.from({ length: count }, (_, previous) => {
    const there = new Map<number, number>();
    for (const { member, regime, weight } of before)
      if (regime === previous) there.set(member, weight + (there.get(member) ?? 0));
    return spread(pieces, ({ member }) => (there.size > 0 ? (there.get(member) ?? 0) : 1));
  });
}

export function withEnsembles(given: Uncertainty, ensembles: readonly Ensemble[]): Uncertainty {
  const { regimes } = given;
  const forecastsAt = (step: number): { dam: number; values: number[] }[] =>
    ensembles.flatMap(({ dam, members }) => (members[step] ? [{ dam, values: members[step] }] : []));
  const inRegime = (step: number, regime: number): OutcomeBlock[] =>
    given.outcomes[step].filter((block) => (block.regime ?? 0) === regime);
  const all = [...(regimes?.names ?? [""]).keys()];
  if (!regimes?.limits) {
    const outcomes = given.outcomes.map((blocks, step) =>
      forecastsAt(step).length === 0
        ? blocks
        : all.flatMap((regime) => blocksOf(piecesOf(inRegime(step, regime), forecastsAt(step)), regimes && regime)),
    );
    return { ...given, outcomes };
  }
  const pieces = given.outcomes.map((_, step) =>
    forecastsAt(step).length === 0
      ? undefined
      : piecesOf(outcomesAfter(given, step), forecastsAt(step)).map((piece) => ({
          ...piece,
          regime: regimeOf(given, step, piece.volumes) as number,
        })),
  );
  const outcomes = given.outcomes.map((blocks, step) => {
    const covered = pieces[step];
    if (!covered) return blocks;
    return all.flatMap((regime) => {
      const own = covered.filter((piece) => piece.regime === regime);
      return own.length > 0 ? blocksOf(own, regime) : inRegime(step, regime);
    });
  });
  const transitions = regimes.transitions.map((rows, step) =>
    pieces[step] ? transitionsOf(all.length, pieces[step], pieces[step - 1]) : rows,
  );
  return { outcomes, regimes: { ...regimes, transitions } };
}
