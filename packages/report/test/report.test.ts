import { readFileSync } from "node:fs";
import { createRegistry, defineConstraint } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { simulate } from "@headrace/simulator";
import { createStudy, parseStudy, solveStudy } from "@headrace/study";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { holdsFor } from "../../../test/support";
import { chartsOf, emptyReport, gather, headline } from "../src";
import { riverOrder } from "../src/charts/river";
import { fit, widthOf } from "../src/draw/names";
import { short } from "../src/draw/style";
import { timeAxis } from "../src/draw/time";
import { responseOf, thin } from "../src/gather/reduce";
import { reservoirsOf } from "../src/gather/windows";
import { reportPage } from "../src/page";

const steady = defineConstraint({
  name: "steady",
  description: "Release is at least 3.",
  options: { type: "object" },
  create: () => ({
    initial: true,
    next: (held, { release }) => held && release >= 3,
    holds: (held) => held,
    miss: (_, { release }) => Math.max(0, 3 - release),
  }),
});
const registry = createRegistry([...standardPlugins, steady]);
const { document } = parseHTML("<html></html>");

const example = (name, ...set) =>
  parseStudy(readFileSync(new URL(`../../../examples/${name}.yaml`, import.meta.url)), { registry, set });
const dataOf = async (study, scenarios = 50) => gather(await solveStudy(study), { scenarios });
const chartOf = (data, id) => chartsOf(data).find((chart) => chart.id === id);
const tiny = (changes = {}, dam = {}) =>
  createStudy(
    {
      version: 1,
      steps: 2,
      dams: [{ name: "lake", storage: { max: 4, initial: 2 }, release: { max: 2 }, production: 1, ...dam }],
      inflows: { values: { lake: [1, 1] } },
      prices: { values: [10, 20] },
      ...changes,
    },
    { registry },
  );

const solved = await solveStudy(example("tourist"));
const tourist = await gather(solved, { scenarios: 400, seed: 3 });

test("the answer gives the gain, the constraint's probability and cost, and the distance to the optimum", () => {
  expect(headline(structuredClone(tourist))).toEqual([
    "This policy's expected gain is 250,112 (exact).",
    '"tourist" holds in 90.02% of years (exact), against the 90% required. It costs 19,576: the upper bound for policies on the grid would be that much higher without it.',
    "No policy on the grid that meets the constraints does better than 250,136 (an upper bound for policies on the grid), so this one is within 0.01% of the best on the grid.",
  ]);
});

test.each([
  [{ standardError: 12 }, /an estimate, with a standard error of 12.*an estimate, ±.*within about/],
  [{ interpolated: true }, /an upper bound of the discretised problem/],
  [{ boundBeaten: true }, /distance from the best policy is unknown/],
  [{ criterion: "compliant-gain" }, /objective, "compliant-gain", is 250,112/],
  [{ goal: { label: "Chance", unit: "probability", atLeast: true }, objective: 0.45 }, /45% \(a lower bound\)/],
  [
    { constraints: [{ name: "a", required: 0.9, probability: 0.8, standardError: 0, multiplier: 0 }] },
    /short of the 90%/,
  ],
])("the answer says what kind of figure it gives: %j", (changes, wording) => {
  const policy = { ...tourist.policy, summary: { ...tourist.policy.summary, ...changes } };
  expect(headline({ ...tourist, policy }).join(" ")).toMatch(wording);
});

test("the charts count the same years as a simulation, and bold ones are really under the level", async () => {
  const years = [];
  await simulate(solved.policy, { scenarios: 400, seed: 3, onYear: (year) => years.push(year) });
  const isUnder = (storage) => storage[6] < 50 || storage[7] < 50;
  const missed = years.filter(({ steps }) => isUnder([40, ...steps.map(({ dams }) => dams[0].storage)]));
  const { gainBins, dams } = tourist.policy;
  expect(dams[0].missedYears).toBe(missed.length);
  for (const trace of dams[0].traces) expect(trace.missed).toBe(isUnder(trace.storage));
  for (const bin of gainBins) {
    const count = (some) => some.filter(({ gain }) => gain >= bin.from && gain < bin.to).length;
    expect([bin.held + bin.missed, bin.missed]).toEqual([count(years), count(missed)]);
  }
  const svg = chartOf(tourist, "storage").draw({ document, width: 700 });
  expect(svg.querySelectorAll('[aria-description="a missed year"] path')).toHaveLength(6);
});

test("windows have the study's levels, and none is made up", () => {
  const checks = (study) => reservoirsOf(study.problem)[0].windows.map((window) => window.checks);
  expect(checks(example("three-levels"))).toEqual([
    [
      { instant: 6, min: 50 },
      { instant: 7, min: 50 },
    ],
    [
      { instant: 1, max: 40 },
      { instant: 4, min: 40 },
    ],
    [{ instant: 8, max: 25 }],
  ]);
  expect(checks(example("three-levels", "constraints.1.hatching.min=spawning"))[1][1]).toEqual({ instant: 4 });
  expect(checks(tiny({ constraints: [{ use: "steady", probability: 0.5, at: [1] }] }))).toEqual([[{ instant: 1 }]]);
});

test("a lake whose last hm3 can only be sold at the last price has that water value", async () => {
  expect(chartOf(await dataOf(tiny({ grid: 1 })), "water-values").csv).toContain("lake,1,0,20\nlake,1,1,0\n");
});

const mapOf = (gains, levels) => ({
  ...emptyReport(tiny()),
  viability: {
    name: "a",
    interpolated: false,
    points: levels.flatMap((level) => gains.map((gain) => ({ gain, level, probability: 1 - gain / 100, bound: 1 }))),
  },
});

test("a contour lies where the chance has its value, on an uneven map", () => {
  const svg = chartOf(mapOf([0, 10, 100], [1, 2]), "viability").draw({ document, width: 666 });
  const half = svg.querySelectorAll('[aria-label="contour"] path')[3].getAttribute("d");
  const edge = Math.max(...[...half.matchAll(/[ML](-?[\d.]+)/g)].map(([, x]) => Number(x)));
  expect(Math.abs(edge - (50 + 300))).toBeLessThan(3);
});

test.each([
  ["one known year", () => dataOf(tiny(), 1)],
  ["one step", () => dataOf(tiny({ steps: 1, inflows: { values: { lake: [1] } }, prices: { values: [0] } }))],
  ["a run-of-river plant", () => dataOf(tiny({}, { storage: { min: 2, max: 2, initial: 2 } }))],
  ["an endless horizon", () => dataOf(tiny({ horizon: "endless", discount: 0.9 }))],
  ["rule curves", () => dataOf(example("tourist", "solver.use=milestones"))],
  ["viability", () => dataOf(tiny({ solver: { use: "viability", gain: 50 } }))],
  ["a lottery", () => dataOf(example("confluence", "solver.randomize=true"))],
  ["a decomposition", () => dataOf(example("confluence", "solver.use=dadp"))],
  ["a map of one gain", () => mapOf([5], [1, 2])],
  ["a map of one point", () => mapOf([5], [1])],
  [
    "nothing within reach",
    () => ({ ...emptyReport(tiny()), reliability: { name: "a", constraint: 0, points: [{ required: 1 }] } }),
  ],
])("the page for %s has an answer and no broken figure", async (_, make) => {
  const data = await make();
  const page = reportPage(data);
  expect(headline(data).length).toBeGreaterThan(0);
  expect(page).not.toMatch(/NaN|undefined|Infinity|\[object|⚠/);
  const ids = [...page.matchAll(/ id="([^"]*)"/g)].map(([, id]) => id);
  expect(new Set(ids).size).toBe(ids.length);
});

test("axes have dates, and round figures", () => {
  const labels = (steps, step, start) => {
    const { ticks, tickFormat } = timeAxis({ steps, calendar: { start, step } }, 150);
    return ticks.map(tickFormat);
  };
  expect(labels(12, "month", "2027-10-01")).toEqual(["Oct\n2027", "Jan\n2028", "Apr", "Jul", "Oct"]);
  expect(labels(2, "week", "2027-12-25")).toEqual(["25 Dec\n2027", "1 Jan\n2028", "8 Jan"]);
  expect([0, 100, 2500, 250_000, -1.2e6, 0.25].map(short)).toEqual(["0", "100", "2,500", "250k", "-1.2M", "0.25"]);
});

test("the river is drawn upstream first, and no dam sits on another's reach", () => {
  const rivers = fc.array(fc.nat(), { minLength: 1, maxLength: 30 });
  return holdsFor(100, rivers, async (picks) => {
    const dams = picks.map((pick, dam) => ({ downstream: dam === 0 || pick % 9 === 0 ? undefined : pick % dam }));
    const spots = riverOrder(dams);
    expect(spots.map(({ dam }) => dam).sort()).toEqual([...dams.keys()].sort());
    for (const [row, { dam }] of spots.entries()) {
      if (dams[dam].downstream === undefined) continue;
      const below = spots.findIndex((spot) => spot.dam === dams[dam].downstream);
      expect(below).toBeGreaterThan(row);
      expect(spots.slice(row + 1, below).every(({ lane }) => lane > spots[below].lane)).toBe(true);
    }
  });
});

test("grouping keeps every step, thinning keeps the ends, and names fit", () => {
  const pairs = fc.array(fc.tuple(fc.nat(40), fc.nat(9)), { minLength: 1, maxLength: 200, size: "max" });
  return holdsFor(100, fc.tuple(pairs, fc.string({ maxLength: 80, size: "max" })), async ([steps, name]) => {
    const released = responseOf(steps, 0).groups.reduce((total, { mean, count }) => total + mean * count, 0);
    expect(released).toBeCloseTo(steps.reduce((total, [, release]) => total + release, 0));
    const kept = thin(steps, 7);
    expect([kept.length <= 7, kept[0], kept.at(-1)]).toEqual([true, steps[0], steps.at(-1)]);
    expect(widthOf(fit(name, 100))).toBeLessThanOrEqual(100);
  });
});
