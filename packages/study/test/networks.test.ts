import { createRegistry, defineMarket } from "@headrace/core";
import { decide as advise } from "@headrace/simulator";
import { createStudy, decodePolicy, encodePolicy, readStudy, solveStudy } from "@headrace/study";
import { expect, test } from "vitest";
import { refusal, registry, solveExample, studyOf } from "../../../test/support";

const dam = (name, rest = {}) => ({
  name,
  storage: { max: 20, initial: 10 },
  release: { max: 8 },
  production: 2,
  ...rest,
});
const valley = (changes = {}, upper = {}, lower = {}) => ({
  version: 2,
  steps: 3,
  dams: [dam("upper", { downstream: "lower", ...upper }), dam("lower", lower)],
  inflows: { values: { upper: 1, lower: 0 } },
  prices: { values: [10, 30, 20] },
  ...changes,
});
const link = (rest) => ({ name: "canal", from: "upper", to: "lower", ...rest });
const back = (rest) => ({ name: "pump", from: "lower", to: "upper", ...rest });
const weekly = { calendar: { start: "2027-01-01", step: "week" } };
const thermal = (rest) => ({ market: { use: "thermal", demand: 30, plants: [], deficitCost: 90, ...rest } });

test.each([
  [valley({ links: [link({ to: "lowr" })] }), /links\[0\].to names the dam "lowr".*"lower"/],
  [
    valley({ links: [link({ to: "upper" })] }),
    /links\[0\].to is "upper", the dam that the link starts from.*remove `to`/,
  ],
  [valley({ links: [link(), link()] }), /links\[1\].name is "canal", like links\[0\]/],
  [valley({ links: [link({ min: 3, max: 2 })] }), /links\[0\].min is 3 hm3 in step 0, above max/],
  [valley({}, {}, { overflow: "upper" }), /dams\[1\].overflow makes a loop: upper -> lower -> upper.*pump/],
  [valley({}, {}, { downstream: "upper" }), /dams\[0\].downstream makes a loop/],
  [
    valley({ links: [link({ production: 3 }), back({ production: -2 })] }),
    /makes energy from nothing: "canal", "pump". Give one of them a `max`/,
  ],
  [valley({ links: [link({ value: 1 }), back()] }), /earns without end: "canal", "pump"/],
  [
    valley({ links: [link(), back({ production: -2 })], prices: { values: [5, -4, 5] } }),
    /earns without end at the price of -4/,
  ],
  [
    valley({ prices: { values: 5, blocks: [{ share: 0.5, factor: 2 }] } }),
    /prices.blocks has shares that sum to 0.5.*sum to 1/,
  ],
  [valley({ prices: { values: 5, blocks: 3 } }), /prices.blocks is 3.*hourly prices/],
  [valley({}, { delay: 4 }), /dams\[0\].delay is 4 steps, longer than the study's 3/],
  [valley({}, { delay: "36 h" }), /dams\[0\].delay is the time "36 h", which needs a calendar/],
  [valley(weekly, { delay: "3 moons" }), /dams\[0\].delay is "3 moons".*36 h or 2 days/],
  [
    valley(weekly, { release: { max: "5 MW" }, production: 0 }),
    /release.max is "5 MW", which the dam's `production` never reaches/,
  ],
  [valley(thermal({ demand: "4 MW" })), /market.demand is the power "4 MW", which needs a calendar/],
  [valley(thermal({ demand: [1, 2] })), /market.demand has 2 values for 3 steps/],
  [
    valley({ links: [link()], solver: { use: "exact" } }),
    /"exact" solver cannot handle links. Change `solver.use` to "sddp"/,
  ],
])("bad input %# names its place and its cure", async (definition, message) => {
  expect((await refusal(() => solveStudy(studyOf(definition)))).message).toMatch(message);
});

test("a loop that loses energy, or that has a limit, is a scheme like any other", async () => {
  for (const links of [
    [link({ production: 3 }), back({ production: -4 })],
    [link({ production: 3, max: 5 }), back({ production: -2 })],
  ]) {
    const { summary } = await solveStudy(studyOf(valley({ links })));
    expect(summary).toMatchObject({ solver: "sddp", gap: expect.closeTo(0, 4) });
  }
});

test("times and powers count the true length of each step", () => {
  const monthly = { calendar: { start: "2027-01-01", step: "month" } };
  const curve = {
    use: "curve",
    points: [
      [4, 372],
      [12, 744],
    ],
  };
  const { dams } = studyOf(
    valley(monthly, { delay: "7 days", release: { max: "1 MW" } }, { release: { max: "0.75 MW" }, production: curve }),
  ).problem;
  expect(dams[0].delay[1]).toEqual([
    { steps: 0, share: 0.75 },
    { steps: 1, share: 0.25 },
  ]);
  expect(dams[0].release.max).toEqual([372, 336, 372]);
  expect(dams[1].release.max[0]).toBeCloseTo(8, 9);
});

test("a demand with no cost is still met", async () => {
  const { policy } = await solveStudy(studyOf(valley({ links: [link({ to: undefined, min: 2 })] })));
  expect(policy.decide(0, { step: 0, storage: [10, 10], inflow: [1, 0], price: 10 }).links).toEqual([
    expect.closeTo(2, 8),
  ]);
});

test.each([
  ["pumped-storage", 7115.571875],
  ["braided", 14278.220988],
  ["thermal-valley", -2621.37037],
])(
  "the example %s reaches the optimum of its whole tree, and its stored policy decides alike",
  async (name, optimum) => {
    const solved = await solveExample(name);
    expect(solved.summary.objective / optimum).toBeCloseTo(1, 3.7);
    const { policy } = decodePolicy(encodePolicy(solved), { registry });
    const [{ inflows, prices }] = policy.problem.outcomes[0];
    const situation = {
      step: 0,
      storage: policy.problem.dams.map(({ storage }) => storage.initial),
      inflow: inflows[0].volumes,
      price: prices[0].price,
    };
    expect({ ...policy.decide(0, situation) }).toEqual({ ...solved.policy.decide(0, situation) });
  },
);

test("a third party's market, whose price falls with the energy sold, has its closed form", async () => {
  const falling = defineMarket({
    name: "falling",
    description: "Each MWh lowers the price by 1.",
    create: () => ({ gain: ({ price, energy }) => (price - energy) * energy, breaks: () => [] }),
  });
  const definition = valley({
    dams: [dam("upper", { storage: { max: 20, initial: 9 } })],
    inflows: { values: { upper: 0 } },
    market: { use: "falling" },
  });
  const { summary } = await solveStudy(
    createStudy(definition, { registry: createRegistry([...registry.plugins, falling]) }),
  );
  // 18 MWh are sold where price - 2 * energy is 8: 1, 11 and 6.
  expect(summary.boundFor).toBe("true-volumes");
  expect(summary.objective).toBeCloseTo(9 * 1 + 19 * 11 + 14 * 6, 1);
  expect(summary.bound).toBeGreaterThan(302 - 1e-9);
});

test("a plan from today earns and owes nothing before it", async () => {
  const definition = valley({
    ...thermal(),
    prices: undefined,
    links: [link({ to: undefined, min: 1, shortageCost: 1e4 })],
  });
  const { summary } = await solveStudy(studyOf(definition, { today: { step: 2, storage: { upper: 5, lower: 0 } } }));
  // One of 6 hm3 goes to the town, and 5 make 20 of the 30 MWh.
  expect(summary.objective).toBeCloseTo(-10 * 90, 6);
});

test("an hourly record is cut into blocks, which follow a forward curve and any other price", async () => {
  const hours = [2025, 2026].flatMap((year) =>
    Array.from(
      { length: 48 },
      (_, hour) =>
        `${year}-03-0${1 + Math.floor(hour / 24)}T${`${hour % 24}`.padStart(2, "0")}:00Z,${(hour % 24 < 8 ? 70 : 10) * (year - 2024) - 10}`,
    ),
  );
  const open = async (prices) => {
    const record = { file: "prices.csv" };
    const definition = {
      ...valley(),
      steps: 2,
      calendar: { start: "2027-03-01", step: "day" },
      prices: { record, blocks: 2, ...prices },
    };
    const bytesOf = () => new TextEncoder().encode(["time,price [EUR/MWh]", ...hours].join("\n"));
    const { blocks } = (await readStudy(JSON.stringify(definition), { registry, bytesOf })).problem;
    return (price) => blocks(0, price).map((block) => block.price);
  };
  const [recorded, moved] = [await open({}), await open({ forward: 70 })];
  // The dearer half of 2025 has 8 hours at 60 and 4 at 0.
  expect([20, 50, 35, 100].map(recorded)).toEqual([
    [40, 0],
    [90, 10],
    [65, 5],
    [180, 20],
  ]);
  expect(moved(40)).toEqual([80, 0]);
});

test.each(["after-inflow", "before-inflow"])(
  "%s, a plan from today sells the water that its history left under way",
  async (decide) => {
    const definition = valley(
      {
        decide,
        inflows: { values: { upper: 0, lower: 0 } },
        today: { step: 1, storage: { upper: 0, lower: 0 }, history: "year.csv" },
      },
      { delay: 1.5 },
    );
    const bytesOf = () => new TextEncoder().encode("step,dam,storage,inflow,release\n0,upper,6,0,6\n0,lower,0,0,0\n");
    const { summary, policy } = await solveStudy(await readStudy(JSON.stringify(definition), { registry, bytesOf }));
    expect(summary.objective).toBeCloseTo(2 * (3 * 30 + 3 * 20), 6);
    expect(summary.bound).toBeCloseTo(summary.objective, 6);
    expect(advise(policy, { step: 1, storage: [0, 0], inflow: [0, 0], price: 30 }).dams[1].release).toBeCloseTo(3, 6);
  },
);

test("a pump may be rated in MW, and one that gains energy, or a demand with no cost, is doubted", () => {
  const { problem, warnings } = studyOf(
    valley({ ...weekly, links: [back({ max: "0.25 MW", production: -1.5, min: 1 })] }),
  );
  expect(problem.links[0].max).toEqual([28, 28, 28]);
  expect(warnings.join()).toMatch(/no `shortageCost`.*a round trip makes energy/);
});
