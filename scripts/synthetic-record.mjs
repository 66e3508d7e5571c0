// Prints one of the made-up records under examples/. No river was measured, and no market quoted these prices.
//
//   node scripts/synthetic-record.mjs > examples/daily-record.csv
//   node scripts/synthetic-record.mjs gauge > examples/tutorial/gauge.csv
//   node scripts/synthetic-record.mjs prices > examples/tutorial/prices.csv
const DAY_MS = 86_400_000;
const WARM_UP_DAYS = 730;

/** The days that each memory lasts. */
const MEMORY = { wetness: 120, quick: 4, slow: 50 };
const QUICK_SHARE = 0.4;

/** Park and Miller's generator. */
function randomFrom(seed) {
  let state = seed;
  function uniform() {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  }
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

const dateOf = (time) => new Date(time).toISOString().slice(0, 10);

/** 1 on 21 January, and -1 half a year later. */
const winterAt = (days) => Math.cos((2 * Math.PI * (days - 20)) / 365.25);

/**
 * Daily flows in m3/s, with none in the `gaps`, which include both ends. Storms follow the seasons and a wetness that
 * drifts over months. They drain through a quick store, which makes the floods, and a slow one, which carries a dry
 * spring into the summer.
 */
function riverOf({ seed, years: [first, last], gaps }) {
  const { uniform, normal } = randomFrom(seed);
  const start = Date.UTC(first, 0, 1);
  const carried = Math.exp(-1 / MEMORY.wetness);
  const days = [];
  let [wetness, quick, slow] = [0, 0, 0];
  for (let time = start - WARM_UP_DAYS * DAY_MS; time < Date.UTC(last + 1, 0, 1); time += DAY_MS) {
    const winter = winterAt((time - start) / DAY_MS);
    wetness = carried * wetness + Math.sqrt(1 - carried ** 2) * normal();
    const storm = uniform() < 0.35 + 0.12 * winter ? -Math.log(uniform()) : 0;
    const runoff = 11 * storm * Math.exp(0.7 * winter + 0.4 * wetness);
    quick += (QUICK_SHARE * runoff - quick) / MEMORY.quick;
    slow += ((1 - QUICK_SHARE) * runoff - slow) / MEMORY.slow;
    const date = dateOf(time);
    const down = gaps.some(([from, to]) => date >= from && date <= to);
    if (time >= start) days.push({ date, flow: down ? undefined : (quick + slow).toFixed(2) });
  }
  return days;
}

function daily() {
  const gaps = [
    ["2004-11-09", "2004-11-10"],
    ["2011-02-20", "2011-04-12"],
    ["2018-08-03", "2018-08-03"],
  ];
  return [
    "# Synthetic: made by scripts/synthetic-record.mjs. No river was measured.",
    "Date,Flow (m3/s)",
    ...riverOf({ seed: 20_130_222, years: [2000, 2024], gaps }).map(({ date, flow = "" }) => `${date},${flow}`),
  ];
}

/** As agencies export it: notes on top, a row a month and a column a day, decimal commas, and a mark for gaps. */
function gauge() {
  const months = new Map();
  for (const { date, flow } of riverOf({
    seed: 19_970_101,
    years: [1997, 2026],
    gaps: [["2009-11-05", "2009-11-25"]],
  })) {
    const month = date.slice(0, 7).replace("-", ";");
    months.set(month, [...(months.get(month) ?? []), flow?.replace(".", ",") ?? "-999"]);
  }
  const days = Array.from({ length: 31 }, (_, day) => day);
  return [
    "# Made up by scripts/synthetic-record.mjs. No river was measured.",
    "# Station: 0417, Alder at Millbrook",
    "# Daily mean discharge in m3/s",
    "# Missing values: -999",
    `Year;Month;${days.map((day) => day + 1).join(";")}`,
    ...[...months].map(([month, flows]) => `${month};${days.map((day) => flows[day] ?? "").join(";")}`),
  ];
}

/** Weekly means that are dear in winter, and wander about that pattern. */
function prices() {
  const { normal } = randomFrom(20_170_102);
  const lines = ["# Made up by scripts/synthetic-record.mjs. No market quoted these prices.", "Date,Price (EUR/MWh)"];
  const start = Date.UTC(1996, 11, 30);
  let drift = 0;
  for (let time = start; time < Date.UTC(2027, 0, 4); time += 7 * DAY_MS) {
    drift = 0.5 * drift + 0.16 * normal();
    lines.push(`${dateOf(time)},${((70 + 14 * winterAt((time - start) / DAY_MS)) * Math.exp(drift)).toFixed(1)}`);
  }
  return lines;
}

const RECORDS = { daily, gauge, prices };
const [name = "daily"] = process.argv.slice(2);
if (!Object.hasOwn(RECORDS, name))
  throw new Error(`There is no record "${name}". Choose from: ${Object.keys(RECORDS).join(", ")}.`);
console.log(RECORDS[name]().join("\n"));
