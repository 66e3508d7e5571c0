// Prints the synthetic daily flows of examples/daily-record.csv. No river was measured.
//
//   node scripts/synthetic-record.mjs > examples/daily-record.csv
//
// Storms follow the seasons and a wetness that drifts over months. They drain through a quick store, which makes the
// floods, and a slow one, which carries a dry spring into the summer.
const [FIRST_YEAR, LAST_YEAR] = [2000, 2024];
const WARM_UP_DAYS = 730;
const DAY_MS = 86_400_000;

/** The days that each memory lasts. */
const MEMORY = { wetness: 120, quick: 4, slow: 50 };
const QUICK_SHARE = 0.4;

/** Times when the gauge was down, both ends included. */
const GAPS = [
  ["2004-11-09", "2004-11-10"],
  ["2011-02-20", "2011-04-12"],
  ["2018-08-03", "2018-08-03"],
];

/** Park and Miller's generator. */
let seed = 20_130_222;
function uniform() {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

const lines = ["# Synthetic: made by scripts/synthetic-record.mjs. No river was measured.", "Date,Flow (m3/s)"];
const start = Date.UTC(FIRST_YEAR, 0, 1);
const carried = Math.exp(-1 / MEMORY.wetness);
let [wetness, quick, slow] = [0, 0, 0];
for (let time = start - WARM_UP_DAYS * DAY_MS; time < Date.UTC(LAST_YEAR + 1, 0, 1); time += DAY_MS) {
  const winter = Math.cos((2 * Math.PI * ((time - start) / DAY_MS - 20)) / 365.25);
  wetness = carried * wetness + Math.sqrt(1 - carried ** 2) * normal();
  const storm = uniform() < 0.35 + 0.12 * winter ? -Math.log(uniform()) : 0;
  const runoff = 11 * storm * Math.exp(0.7 * winter + 0.4 * wetness);
  quick += (QUICK_SHARE * runoff - quick) / MEMORY.quick;
  slow += ((1 - QUICK_SHARE) * runoff - slow) / MEMORY.slow;
  const date = new Date(time).toISOString().slice(0, 10);
  const down = GAPS.some(([from, to]) => date >= from && date <= to);
  if (time >= start) lines.push(`${date},${down ? "" : (quick + slow).toFixed(2)}`);
}
console.log(lines.join("\n"));
