import { expect, test } from "vitest";
import { pond, recordOf, tested } from "./pond";

const ROWS = [
  [1, 0, 0],
  [9, 0, 0],
];

test("foresight on a network is the optimum, with its pump and its water under way", async () => {
  const dams = [
    {
      name: "pond",
      storage: { max: 4, initial: 0 },
      release: { max: 4 },
      gates: 9,
      production: 2,
      downstream: "sump",
      delay: 1,
    },
    {
      name: "sump",
      storage: { max: 20, initial: 2 },
      release: { max: 0 },
      production: 0,
      finalValue: { use: "linear", value: 1 },
    },
  ];
  const study = pond(ROWS, {
    version: 2,
    dams,
    links: [{ name: "pump", from: "sump", to: "pond", max: 1, production: -3 }],
    inflows: { memory: "none", records: { pond: recordOf(ROWS) }, values: { sump: 0 } },
    prices: { values: [10, 10, 50] },
  });
  const { years, foresight, links, energy } = await tested(study);
  // The dry year pumps 2 hm3 and sells 3 at the peak. The wet one sells 4 at once, spills 1, and sells 4 at the peak.
  expect(years.map((year) => year.foresight.gain)).toEqual([
    expect.closeTo(300 - 60 + 3, 4),
    expect.closeTo(80 + 400 + 11, 4),
  ]);
  expect(foresight.optimal).toBe(true);
  expect(links).toEqual([{ name: "pump", flow: expect.closeTo(1, 6), energy: expect.closeTo(-3, 6), shortage: 0 }]);
  expect(energy).toBeCloseTo((0 + 16) / 2, 6);
});

test("a level is held in a proved optimum, unless the study is curved", async () => {
  const changes = {
    prices: { values: [30, 20, 10] },
    constraints: [{ use: "tourist", min: 2.5, at: [1, 2], probability: 1 }],
  };
  const [dry] = (await tested(pond(ROWS, changes))).years;
  expect(dry.foresight).toMatchObject({ optimal: true, gain: expect.closeTo(0.5 * 30 + 2.5 * 10, 6) });
  expect((await tested(pond(ROWS, changes, { wearCost: 1 }))).foresight.optimal).toBe(false);
});
