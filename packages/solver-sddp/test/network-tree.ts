// An oracle that shares no code with the solver or the river: one linear programme over every history of a network's year.
import load from "highs";

const highs = await load();

export function networkOptimum({ steps, dams, links, inflows, prices, market }) {
  const blocks = prices.blocks ?? [{ share: 1, factor: 1 }];
  const [gains, rows, bounds] = [[], [], []];
  const column = (low, high, gain = 0) => {
    const name = `x${bounds.length}`;
    bounds.push(`${low} <= ${name} <= ${high}`);
    gains.push([name, gain]);
    return name;
  };
  const text = (terms) => {
    const merged = new Map();
    for (const [name, factor] of terms) merged.set(name, (merged.get(name) ?? 0) + factor);
    return [...merged].map(([name, factor]) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)} ${name}`).join(" ");
  };
  const row = (terms, relation) => rows.push(`r${rows.length}: ${text(terms)} ${relation}`);
  const scaled = (terms, factor) => terms.map(([name, own]) => [name, factor * own]);

  /** `travelling` holds water that was sent earlier: where to, in which step it arrives, and how much. */
  function visit(step, before, travelling, chance) {
    for (const way of [0, 1]) {
      const [weight, sent] = [chance / 2, []];
      const flow = (from, to, most, production, delay, value = 0) =>
        blocks.map(({ share, factor }, block) => {
          const name = column(
            0,
            share * most,
            weight * (value + (market ? 0 : production * factor * prices.values[step])),
          );
          sent.push({ name, from, to, block, production, delay });
          return name;
        });
      const turbined = {};
      for (const { name, downstream, overflow = downstream, release, production, delay } of dams) {
        turbined[name] = flow(name, downstream, release.max, production, delay);
        flow(name, overflow, 1e4, 0, delay);
      }
      for (const { from, to, max, min, shortageCost, production, value, delay } of links) {
        const carried = flow(from, to, max, production, delay, value);
        if (min)
          row(
            [...carried, column(0, min, -weight * shortageCost)].map((name) => [name, 1]),
            `>= ${min}`,
          );
        const upper = dams.find((dam) => dam.name === to && dam.downstream === from);
        for (const [block, { share }] of upper && production < 0 ? blocks.entries() : [])
          row(
            [
              [turbined[to][block], 1 / upper.release.max],
              [carried[block], 1 / max],
            ],
            `<= ${share}`,
          );
      }
      for (const [block, { share }] of market ? blocks.entries() : []) {
        const others = [...market.plants, { max: 1e5, cost: market.deficitCost }].map(({ max, cost }) => [
          column(0, share * max, -weight * cost),
          1,
        ]);
        row(
          [...others, ...sent.filter((each) => each.block === block).map(({ name, production }) => [name, production])],
          `>= ${share * market.demand[step]}`,
        );
      }
      const parts = sent.flatMap(({ name, to, block, delay }) => [
        { name, to, block, at: step + Math.floor(delay), part: 1 - (delay % 1) },
        { name, to, block, at: step + Math.floor(delay) + 1, part: delay % 1 },
      ]);
      const termsOf = (some) => some.map(({ name, part }) => [name, part]);
      const after = dams.map(({ name: dam, storage, finalValue }, index) => {
        const kept = column(storage.min, storage.max);
        const steady = [
          [before[index], 1],
          [kept, -1],
          ...termsOf(travelling.filter(({ to, at }) => to === dam && at === step)),
        ];
        const inBlock = (block) => [
          ...termsOf(parts.filter((each) => each.to === dam && each.at === step && each.block === block)),
          ...sent.filter((each) => each.from === dam && each.block === block).map(({ name }) => [name, -1]),
        ];
        const inflow = inflows.values[dam][step][way];
        if (storage.max > storage.min)
          row([...steady, ...blocks.flatMap((_, block) => inBlock(block))], `= ${-inflow}`);
        else
          for (const [block, { share }] of blocks.entries())
            row([...scaled(steady, share), ...inBlock(block)], `= ${-share * inflow}`);
        const late = termsOf([...travelling, ...parts].filter(({ to, at }) => to === dam && at >= steps));
        if (step === steps - 1)
          row([[kept, 1], ...late, [column(0, storage.max, weight * finalValue.value), -1]], ">= 0");
        return kept;
      });
      if (step < steps - 1) visit(step + 1, after, [...travelling, ...parts], weight);
    }
  }
  visit(
    0,
    dams.map(({ storage }) => column(storage.initial, storage.initial)),
    [],
    1,
  );
  const { Status, ObjectiveValue } = highs.solve(
    ["Maximize", text(gains), "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n"),
    { output_flag: false },
  );
  if (Status !== "Optimal") throw new Error(`The whole tree is ${Status}.`);
  return ObjectiveValue;
}
