// Records whose true memory is known: the logarithm of each flow is the last one's times `persistence`, plus noise.
import { dateAt } from "@headrace/core";
import { readStudy } from "@headrace/study";
import { registry } from "./support";

export function normals(seed) {
  let state = seed;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export function scores(count, persistence, seed) {
  const noise = normals(seed);
  let score = noise();
  return Array.from({ length: count }, () => {
    score = persistence * score + Math.sqrt(1 - persistence ** 2) * noise();
    return score;
  });
}

/** Monthly hm3 from a January on, wettest in spring. */
export const monthlyFlows = (years, persistence, seed) =>
  scores(12 * years, persistence, seed).map(
    (score, month) => (3 + 2 * Math.sin((Math.PI * month) / 6)) * Math.exp(0.6 * score),
  );

/** `columns` holds each heading's values; undefined is a gap. */
export function csv(columns, { start = "1950-01-01", step = "month" } = {}) {
  const [first] = Object.values(columns);
  const rows = first.map((_, index) => [
    dateAt({ start, step }, index),
    ...Object.values(columns).map((values) => values[index]?.toFixed(6) ?? ""),
  ]);
  return [["Date", ...Object.keys(columns)], ...rows].join("\n");
}

export const lake = (changes = {}) => ({
  version: 2,
  steps: 12,
  calendar: { start: "2030-01-01", step: "month" },
  dams: [
    {
      name: "lake",
      storage: { max: 20, initial: 14 },
      release: { max: 7 },
      production: 1,
      finalValue: { use: "linear", value: 45 },
    },
  ],
  inflows: { records: { lake: { file: "flows.csv", unit: "hm3" } } },
  prices: { values: [70, 70, 65, 60, 50, 40, 35, 35, 40, 45, 55, 60] },
  ...changes,
});

export const open = (definition, files, set = [], own = registry) =>
  readStudy(JSON.stringify(definition), {
    registry: own,
    set,
    bytesOf: (file) => new TextEncoder().encode(files[file]),
  });

export const mean = (values) => values.reduce((a, b) => a + b) / values.length;
