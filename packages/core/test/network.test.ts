import { createRiver, routesOf, volumesAfter } from "@headrace/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyNetwork } from "../../../test/networks";
import { studyOf } from "../../../test/support";

const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each(["after-inflow", "before-inflow"])(
  "whatever is ordered %s, water is conserved and every limit is kept",
  (decide) => {
    const wishes = fc.infiniteStream(fc.integer({ min: -2, max: 30 }).map((value) => value / 3));
    fc.assert(
      fc.property(anyNetwork, wishes, (definition, stream) => {
        const { problem } = studyOf(definition, { decide, market: undefined });
        const { dams, links = [] } = problem;
        const [river, { all }] = [createRiver(problem), routesOf(problem)];
        const wish = () => stream.next().value;
        let storage = dams.map((dam) => dam.storage.initial);
        for (const [step, [{ inflows, prices }]] of problem.outcomes.entries()) {
          const orders = Object.assign(dams.map(wish), { gates: dams.map(wish), links: links.map(wish) });
          const record = river.advance({ step, storage, inflow: inflows[0].volumes, price: prices[0].price }, orders);
          const flowOf = ({ carries, index }) =>
            carries === "link" ? record.links[index].flow : record.dams[index][carries];
          const gone = sum(all.filter(({ to }) => to === undefined).map(flowOf));
          const gained = sum(record.dams.map(({ inflow, evaporation }) => inflow - evaporation));
          expect(sum(volumesAfter(record))).toBeCloseTo(sum(storage) + gained - gone, 6);
          for (const [index, seen] of record.dams.entries()) {
            const left = sum(all.filter(({ from }) => from === index).map(flowOf));
            expect(seen.storage).toBeCloseTo(seen.before + seen.inflow + seen.arrivals - seen.evaporation - left, 7);
            expect(seen.storage).toBeGreaterThan(dams[index].storage.min[step] - 1e-8);
            expect(seen.storage).toBeLessThan(dams[index].storage.max[step] + 1e-8);
            expect(seen.release).toBeLessThan(dams[index].release.max[step] + 1e-8);
            if (seen.storage < dams[index].storage.max[step] - 1e-8)
              expect(seen.spill).toBeLessThan(
                (dams[index].gates?.[step] ?? 0) + (decide === "after-inflow" ? 1e-8 : Infinity),
              );
          }
          for (const { share, releases, links: flows } of record.blocks ?? []) {
            for (const [index, { max, to, production, from }] of links.entries()) {
              const reversible = production < 0 && dams[to]?.downstream === from;
              expect(
                flows[index] / max[step] + (reversible ? releases[to] / dams[to].release.max[step] : 0),
              ).toBeLessThan(share + 1e-8);
            }
          }
          storage = volumesAfter(record);
        }
      }),
      { numRuns: Number(process.env.FC_RUNS ?? 60), seed: 2013 },
    );
  },
);

const valley = (dams, rest = {}) =>
  studyOf({
    version: 2,
    steps: 3,
    dams: dams.map((dam) => ({ storage: { max: 20, initial: 10 }, release: { max: 8 }, production: 2, ...dam })),
    inflows: { values: Object.fromEntries(dams.map(({ name }) => [name, 0])) },
    prices: { values: 10 },
    ...rest,
  }).problem;
const play = (problem, storage, orders, step = 0) =>
  createRiver(problem).advance({ step, storage, inflow: problem.dams.map(() => 0), price: 10 }, orders);

test("of a delay of 1.25, three quarters arrive one step later and a quarter two, and the rest counts in the final value", () => {
  const problem = valley([
    { name: "a", downstream: "b", delay: 1.25 },
    { name: "b", storage: { max: 12, initial: 5 }, finalValue: { use: "linear", value: 1 } },
  ]);
  const first = play(problem, [10, 5], [8, 0]);
  const second = play(problem, volumesAfter(first), [0, 0], 1);
  const third = play(problem, volumesAfter(second), [0, 0], 2);
  expect([first, second, third].map(({ dams }) => dams[1].arrivals)).toEqual([0, 6, 2]);
  expect(createRiver(problem).finalValue(volumesAfter(play(problem, [10, 5], [4, 0])))).toBe(9);
  expect(createRiver(problem).finalValue(volumesAfter(first))).toBe(12);
});

test("a step's flows happen together, so a pump can lift the water that the turbines send it", () => {
  const problem = valley([{ name: "a", downstream: "b" }, { name: "b" }], {
    links: [{ name: "pump", from: "b", to: "a", max: 8, production: -3 }],
  });
  const record = play(problem, [0, 0], Object.assign([4, 0], { links: [8] }));
  expect([record.dams[0].release, record.links[0].flow, record.gain]).toEqual([4, 4, 10 * (2 * 4 - 3 * 4)]);
});

test("a release goes to the dearest hours, at a steady rate along its curve", () => {
  const production = {
    use: "curve",
    points: [
      [4, 12],
      [8, 16],
    ],
  };
  const blocks = [
    { share: 0.25, factor: 2 },
    { share: 0.75, factor: 1 },
  ];
  const record = play(valley([{ name: "a", production }], { prices: { values: 10, blocks } }), [10], [4.5]);
  // The first hm3 of peak earns 60, the first 3 off-peak 30 each, and then the peak's second 20.
  expect(record.blocks.map(({ releases }) => releases[0])).toEqual([1.5, 3]);
  expect(record.gain).toBeCloseTo(60 + 90 + 10, 9);
});

test("a release that is cut to the water keeps its dearest hours", () => {
  const blocks = [
    { share: 0.25, factor: 2 },
    { share: 0.75, factor: 1 },
  ];
  const orders = Object.assign([8], { blocks: [{ releases: [2] }, { releases: [6] }] });
  const record = play(valley([{ name: "a" }], { prices: { values: 10, blocks } }), [5], orders);
  expect(record.blocks.map(({ releases }) => releases[0])).toEqual([2, 3]);
});
