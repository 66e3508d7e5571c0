import type { PluginKind } from "@headrace/core";
import { STARTERS } from "./starters";

/** Where a plugin of each kind goes in a study: under this key of a dam, or of the study. */
const PLACES: Record<PluginKind, { inDam?: true; entry(use: string): string }> = {
  constraint: { entry: (use) => `constraints:\n  - {${use}, probability: 0.9}` },
  criterion: { entry: (use) => `criterion: {${use}}` },
  production: { inDam: true, entry: (use) => `production: {${use}}` },
  gain: { inDam: true, entry: (use) => `gains: [{${use}}]` },
  evaporation: { inDam: true, entry: (use) => `evaporation: {${use}}` },
  "final-value": { inDam: true, entry: (use) => `finalValue: {${use}}` },
  risk: { entry: (use) => `risk: {${use}}` },
  solver: { entry: (use) => `solver: {${use}}` },
  information: { entry: (use) => `solver: {use: dadp, information: {${use}}}` },
  memory: { entry: (use) => `inflows:\n  memory: {${use}}` },
  market: { entry: (use) => `market: {${use}}` },
};

const TYPED = [
  "# One row a step, of equally likely values.",
  "inflows:",
  "  values:",
  "    lake: [[6, 18, 40], [4, 12, 26], [0, 6, 14], [2, 10, 20]]",
];

const CALENDAR = "calendar: {start: 2027-04-01, step: month}";
const RECORD = `  records:
    lake:
      # A made-up record: by year, March and then the four steps. Remove \`table\` to have the file read.
      file: flows.csv
      table:
        start: 2027-04-01
        step: month
        years:
          2013: [9, 6, 4, 0, 2]
          2014: [30, 40, 26, 14, 9]
          2015: [12, 18, 12, 6, 20]
          2016: [20, 25, 9, 8, 10]
          2017: [7, 10, 8, 3, 4]
          2018: [26, 31, 22, 10, 14]
          2019: [15, 14, 15, 7, 6]
          2020: [10, 8, 5, 2, 7]
          2021: [34, 36, 19, 12, 16]
          2022: [18, 21, 17, 9, 8]
          2023: [11, 13, 7, 4, 3]
          2024: [23, 28, 24, 11, 12]`;

/** Quotes what YAML would not read as text. */
const plain = (text: string): string =>
  /^(null|true|false)$/.test(text) || !/^(\.{1,2}\/|[a-z])[\w./-]*$/.test(text) ? JSON.stringify(text) : text;

function entryOf(kind: PluginKind, name: string): string {
  const options = Object.entries(STARTERS[kind].options).map(([key, value]) => `${key}: ${value}`);
  return PLACES[kind].entry([`use: ${plain(name)}`, ...options].join(", "));
}

/** The lines of a study that load the plugin from `module` and use it. */
export function usage(kind: PluginKind, name: string, module: string): string {
  const entry = entryOf(kind, name);
  return `plugins: [${plain(module)}]\n${PLACES[kind].inDam ? `dams:\n  - ${entry}  # beside the dam's other keys` : entry}`;
}

export function sampleStudy(kind: PluginKind, name: string, module: string): string {
  const { inDam } = PLACES[kind];
  const valley = kind === "information";
  const lines = [
    "# Volumes are in hm3, and prices are per MWh.",
    "version: 2",
    `name: A study with ${name}`,
    "steps: 4",
    "grid: 1",
    "",
    "# Loading the study runs this package's code, as it was last built.",
    `plugins: [${plain(module)}]`,
    kind === "criterion" && "constraints:\n  - {use: tourist, min: 60, at: [2, 3], probability: 0.7}",
    !inDam && kind !== "memory" && entryOf(kind, name),
    "",
    "dams:",
    "  - name: lake",
    "    storage: {max: 80, initial: 60}",
    "    release: {max: 30}",
    kind !== "production" && "    production: 70",
    inDam && `    ${entryOf(kind, name)}`,
    valley && "    downstream: pond",
    valley && "  - {name: pond, storage: {max: 20, initial: 10}, release: {max: 36}, production: 40}",
    "",
    ...(kind === "memory" ? [CALENDAR, entryOf(kind, name), RECORD] : TYPED),
    valley && "    pond: [[1, 3, 8], [1, 2, 5], [0, 1, 3], [0, 2, 4]]",
    "prices:",
    "  values: [[40, 60], [50, 90], [45, 70], [30, 50]]",
  ];
  return `${lines.filter((line) => typeof line === "string").join("\n")}\n`;
}
