import { createRegistry, defineMemory } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { readRecord } from "@headrace/records";
import { expect, test } from "vitest";
import { checkFit, readStudy } from "../src";

/** Two regimes that last, with inflows of 1 and 3. Their correlation from step to step is 2 stay - 1. */
const sticky = defineMemory({
  name: "sticky",
  description: "For tests.",
  options: { type: "object", properties: { stay: { type: "number" } } },
  create:
    ({ stay }) =>
    ({ steps }) => ({
      names: ["low", "high"],
      limits: steps.map(() => [2]),
      initial: [0.5, 0.5],
      transitions: steps.map(() => [
        [stay, 1 - stay],
        [1 - stay, stay],
      ]),
      outcomes: steps.map(() => [1, 3].map((value) => [{ year: 2000, values: [value], weight: 1 }])),
    }),
});
const registry = createRegistry([...standardPlugins, sticky]);

const sum = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => sum(values) / values.length;
function pearson(pairs) {
  const [x, y, xx, yy, xy] = [([a]) => a, ([, b]) => b, ([a]) => a * a, ([, b]) => b * b, ([a, b]) => a * b].map(
    (read) => sum(pairs.map((pair) => read(pair) * (pair[2] ?? 1 / pairs.length))),
  );
  return (xy - x * y) / Math.sqrt((xx - x * x) * (yy - y * y));
}

/** Monthly from January 1990, as [upper, lower, price]. Flows are in m3/s, so that a leap February needs no care. */
function monthsOf(years) {
  let [state, wet] = [7, 0];
  const noise = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647 - 0.5;
  };
  return Array.from({ length: 12 * years }, () => {
    wet = 0.7 * wet + noise();
    return [3 * Math.exp(wet), Math.exp(wet + noise()), 60 - 30 * wet].map((value) => Number(value.toFixed(3)));
  });
}
const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const hm3 = (flow, month) => flow * DAYS[month % 12] * 0.0864;
const dateOf = (month, day = 1) => new Date(Date.UTC(1990, month, day)).toISOString().slice(0, 10);
const fileOf = (months) =>
  new TextEncoder().encode(`date,upper,lower,price\n${months.map((row, at) => `${dateOf(at)},${row}\n`).join("")}`);

const record = (column, more) => ({ file: "a.csv", column, unit: column === "price" ? "EUR/MWh" : "m3/s", ...more });
const dam = (name) => ({ name, storage: { max: 20, initial: 10 }, release: { max: 10 }, production: 1 });
const MONTHS = monthsOf(20);
const lake = (inflows = {}, more = {}) => ({ records: { upper: record("upper", more) }, ...inflows });

function studyOf(changes = {}, months = MONTHS) {
  const definition = {
    version: 2,
    steps: 12,
    grid: 5,
    calendar: { start: "2027-01-01", step: "month" },
    dams: [dam("upper")],
    inflows: lake(),
    prices: { values: 50 },
    ...changes,
  };
  return readStudy(JSON.stringify(definition), { registry, bytesOf: () => fileOf(months) });
}
const fitOf = async (...given) => checkFit(await studyOf(...given));

/** Every pair of outcomes of a step and the one before, with its chance. */
function pairsOf({ outcomes, regimes }, step, read) {
  const before = (step + 11) % 12;
  let chances = regimes.initial;
  for (const rows of regimes.transitions.slice(0, before + 1))
    chances = rows.map((_, to) => sum(rows.map((row, from) => chances[from] * row[to])));
  const all = (at) =>
    outcomes[at].flatMap(({ regime, inflows, prices }) =>
      inflows.flatMap((inflow) =>
        prices.map(({ price, weight }) => ({
          regime,
          value: read(inflow.volumes, price),
          weight: weight * inflow.weight,
        })),
      ),
    );
  const later = all(step);
  return all(before).flatMap((a) =>
    later.map((b) => [
      a.value,
      b.value,
      chances[a.regime] * a.weight * regimes.transitions[step][a.regime][b.regime] * b.weight,
    ]),
  );
}

test("a valley's figures are those of its record, and of every pair of its model's outcomes", async () => {
  const study = await studyOf({
    dams: [{ ...dam("upper"), downstream: "lower" }, dam("lower")],
    inflows: { records: { upper: record("upper"), lower: record("lower") } },
    prices: { record: record("price"), memory: "normal-scores" },
  });
  const { series } = checkFit(study);
  expect(series.map(({ kind, dam, regimes }) => [kind, dam, regimes])).toEqual([
    ["inflow", undefined, 6],
    ["inflow", "upper", 6],
    ["inflow", "lower", 6],
    ["price", undefined, 3],
  ]);
  const readers = [([a, b]) => a + b, ([a]) => a, ([, b]) => b, (_, price) => price];
  for (const [index, read] of readers.entries()) {
    const recorded = MONTHS.map(([a, b, price], month) => read([hm3(a, month), hm3(b, month)], price));
    for (const step of [0, 1, 7]) {
      const own = series[index].steps[step];
      const places = [...recorded.keys()].filter((month) => month % 12 === step);
      const values = places.map((month) => recorded[month]);
      expect(own.mean.record).toBeCloseTo(mean(values), 8);
      expect(own.standardDeviation.record ** 2).toBeCloseTo(sum(values.map((v) => (v - mean(values)) ** 2)) / 19, 7);
      const following = places.filter((month) => month > 0).map((month) => [recorded[month - 1], recorded[month]]);
      expect(own.correlation.record).toBeCloseTo(pearson(following), 8);

      // The first step's own chances are those that the year starts with, and not those that the last one left.
      const digits = step === 0 ? 1 : 7;
      const pairs = pairsOf(study.problem, step, read);
      const centre = sum(pairs.map(([, b, chance]) => b * chance));
      expect(own.mean.model / centre).toBeCloseTo(1, digits);
      const variance = sum(pairs.map(([, b, chance]) => (b - centre) ** 2 * chance));
      expect(own.standardDeviation.model / Math.sqrt(variance)).toBeCloseTo(1, digits);
      expect(own.correlation.model).toBeCloseTo(pearson(pairs), digits);
    }
  }
});

test("a chain with a closed form has its correlation, and the driest runs that its chances give", async () => {
  const { steps, driestRuns } = (await fitOf({ inflows: lake({ memory: { use: "sticky", stay: 0.95 } }) })).series[0];
  for (const { mean, standardDeviation, correlation } of steps)
    expect([mean.model, standardDeviation.model, correlation.model]).toEqual(
      [2, 1, 0.9].map((v) => expect.closeTo(v, 9)),
    );

  // The chance that no 12 of 240 tosses in a row have fewer than `least` heads, over the last 11 tosses.
  function chanceOfAtLeast(least) {
    let chances = new Array(2048).fill(1 / 2048);
    for (let toss = 11; toss < 240; toss++) {
      const next = new Array(2048).fill(0);
      for (let run = 0; run < 4096; run++)
        if (run.toString(2).replaceAll("0", "").length >= least) next[run & 2047] += chances[run >> 1] / 2;
      chances = next;
    }
    return sum(chances);
  }
  const under = [1, 2, 3, 4].map((least) => 1 - chanceOfAtLeast(least));
  const quantile = (share) => 12 + 2 * under.findIndex((chance) => chance > share);
  expect(driestRuns[1].independent).toMatchObject({ p50: quantile(0.5), p95: quantile(0.95) });
  expect(driestRuns[1].model).toEqual({ p05: 12, p50: 12, p95: 12 });
});

test("simulated years follow one another", async () => {
  // A chain that always changes regime has six of each in any twelve months, unless a new year starts afresh.
  const [, year] = (await fitOf({ inflows: lake({ memory: { use: "sticky", stay: 0 } }) })).series[0].driestRuns;
  expect(year.model).toEqual({ p05: 24, p50: 24, p95: 24 });
});

/** A drought from November 1995 to January 1996. */
const DROUGHT = MONTHS.map((row, month) => (month >= 70 && month <= 72 ? row.with(0, 0.001) : row));

function driest(months, length, allowed = () => true) {
  const runs = months.slice(length - 1).map((_, first) => {
    const places = Array.from({ length }, (_, offset) => first + offset);
    const whole = places.every((month) => months[month][0] !== "" && allowed(month, first));
    const value = whole ? sum(places.map((month) => hm3(months[month][0], month))) : Infinity;
    return { value, from: dateOf(first), to: dateOf(first + length, 0) };
  });
  const [best] = runs.sort((a, b) => a.value - b.value);
  return { ...best, value: expect.closeTo(best.value, 6) };
}

test.each([
  ["cross New Year", {}, DROUGHT, undefined, [3, 12]],
  ["stop at a gap", {}, DROUGHT.with(71, ["", 1, 1]), undefined, [3, 12]],
  [
    "skip years that are left out",
    { inflows: lake({}, { years: "1990-1995,1997-2009" }) },
    DROUGHT.with(84, [0.001, 1, 1]),
    (month) => month < 72 || month >= 84,
    [3, 12],
  ],
  ["count once in a study of two years", { steps: 24 }, DROUGHT, undefined, [3, 12]],
  ["stay inside a short study", { steps: 5 }, DROUGHT, (month, first) => month % 12 < 5 && first % 12 < 5, [3]],
  ["are left out of a very short one", { steps: 2 }, DROUGHT, undefined, []],
])("the record's driest runs %s", async (_, changes, months, allowed, lengths) => {
  const { driestRuns, steps } = (await fitOf(changes, months)).series[0];
  expect(driestRuns.map(({ record }) => record)).toEqual(lengths.map((length) => driest(months, length, allowed)));
  expect(steps[0].correlation.model === null).toBe(steps.length < 12);
});

test("without memory the model has no correlation, and a river that never varies has none to give", async () => {
  const [plain] = (await fitOf({ version: 1 })).series;
  expect(plain).toMatchObject({ memory: "none", regimes: 1 });
  expect(plain.steps.map(({ correlation }) => correlation.model)).toEqual(new Array(12).fill(0));
  const still = MONTHS.map(() => [2, 1, 1]);
  expect((await fitOf({}, still)).series[0].steps[3]).toMatchObject({
    standardDeviation: { record: 0, model: 0 },
    correlation: { record: null, model: null },
  });
});

test("what is known of this year changes nothing", async () => {
  const prices = { record: record("price"), memory: "normal-scores" };
  const informed = await fitOf({
    today: { step: 4, storage: { upper: 5 } },
    inflows: lake({ forecast: { upper: { during: { from: 4, to: 7 }, total: 15, error: "20%" } } }),
    prices: { ...prices, forward: 200 },
  });
  expect(informed.without).toEqual(["today", "inflows.forecast", "prices.forward"]);
  expect(informed.series).toEqual((await fitOf({ prices })).series);
});

test("a price without memory is judged only if nothing else is recorded", async () => {
  const [prices, typed] = [{ record: record("price") }, { values: { upper: 1 } }];
  const kinds = async (changes) => (await fitOf(changes))?.series.map(({ kind }) => kind);
  expect(await kinds({ prices })).toEqual(["inflow"]);
  expect(await kinds({ prices: { ...prices, paired: true } })).toEqual(["inflow"]);
  expect(await kinds({ prices, inflows: typed })).toEqual(["price"]);
  expect(await kinds({ inflows: typed })).toBeUndefined();
});

test("a record on its own is fitted as its study would be, or says how many years it needs", async () => {
  const alone = async (months, options) =>
    checkFit({ series: await readRecord(fileOf(months), record("upper")), step: "month", registry }, options);
  const [own, study] = [(await alone(MONTHS)).series[0], (await fitOf()).series[0]];
  expect(own.driestRuns).toEqual(study.driestRuns);
  expect(own.steps[5].correlation.model).toBeCloseTo(study.steps[5].correlation.model, 9);
  expect((await alone(MONTHS, { seed: 2 })).series[0].driestRuns).not.toEqual(own.driestRuns);
  expect(await alone(monthsOf(7))).toMatchObject({ series: [], tooShort: { years: 7, needed: 8 } });
  expect((await alone(monthsOf(8))).tooShort).toBeUndefined();
});
