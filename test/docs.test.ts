// Runs the manual's samples in order, in a folder that has the examples and the built packages.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { bin, workbench } from "../apps/cli/test/harness";
import { days, text, workbook } from "../packages/records/test/files";

const root = fileURLToPath(new URL("..", import.meta.url));
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const read = (page) => readFileSync(join(root, page), "utf8");
const blocks = (page) =>
  [...read(page).matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)].map(([, language, code]) => ({ language, code }));
const runnable = (page) =>
  blocks(page).filter(({ language, code }) => ["sh", "js"].includes(language) && !code.startsWith("npm "));
const { path, succeed } = workbench();

// The tutorial has a test of its own, which also checks what it prints.
test.each(pages.filter((page) => page !== "docs/tutorial.md" && runnable(page).length > 0))(
  "the samples of %s run",
  (page) => {
    const cwd = path(page);
    mkdirSync(cwd, { recursive: true });
    symlinkSync(join(root, "node_modules"), join(cwd, "node_modules"));
    symlinkSync(join(root, "examples"), join(cwd, "examples"));
    for (const { language, code } of runnable(page)) {
      const file = /^\/\/ (\S+\.mjs)\n/.exec(code)?.[1] ?? "sample.mjs";
      if (language === "js") writeFileSync(join(cwd, file), code);
      const script = language === "js" ? `"$NODE" ${file}` : `headrace() { "$NODE" "$BIN" "$@"; }\n${code}`;
      const env = { ...process.env, NODE: process.execPath, BIN: bin };
      const { status, stderr } = spawnSync("bash", ["-ec", script], { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
      expect(status, `${code}\n${stderr}`).toBe(0);
    }
  },
);

const samples = pages.flatMap((page) => blocks(page).map((block) => ({ page, ...block })));

/** A `yaml` sample may be a part of a study or of a dam. This study has a place for either. */
function studyAround(sample) {
  const dam = (name) => ({ name, storage: { max: 40, initial: 20 }, release: { max: 20 }, production: 100 });
  const study = {
    version: 1,
    steps: 12,
    grid: 10,
    calendar: { start: "2027-01-01", step: "month" },
    dams: [{ ...dam("upper"), downstream: "lower" }, dam("lower")],
    inflows: { values: { upper: 10, lower: 10 } },
    prices: { values: 50 },
  };
  const { properties } = JSON.parse(succeed("schema"));
  for (const [key, value] of Object.entries(sample)) (key in properties ? study : study.dams[0])[key] = value;
  return sample.version ? sample : study;
}

test.each(samples.filter(({ language }) => language === "yaml"))("a yaml sample of $page solves", ({ code }) => {
  const history = days("2020-01-01", 1096);
  const prices = history.map(({ iso, q }) => [iso, "France", 40 + q]);
  writeFileSync(
    path("flows.csv"),
    text(
      "Date,Upper,Lower",
      history.map(({ iso, q }) => `${iso},${q / 2},${q / 4}`),
    ),
  );
  writeFileSync(path("prices.xlsx"), workbook({ Prices: [["Date", "Country", "Price (EUR/MWh)"], ...prices] }));
  writeFileSync(path("sample.yaml"), stringify(studyAround(parse(code))));
  expect(succeed("solve", "sample.yaml")).toContain("Upper bound");
});

/** These would rebuild the packages under the tests, change this machine or need another. Each names its stand-in. */
const RUN_ELSEWHERE = {
  "npm start": "`npm test` runs its setup, and a test below its solve",
  "npm test": ".ci/run",
  "npm run docs": "apps/docs/test/site.test.ts builds and serves the site",
  "npm run pack": "check-install tarballs",
  "npm install CLONE/tarballs/*.tgz": "check-install tarballs",
  "npm install --global CLONE/tarballs/headrace-cli-*.tgz": "check-install tarball-global",
  "npm install git+file://CLONE": "check-install git",
  "npm install --global --install-links git+file://CLONE": "check-install git-global",
  "npm run version-packages": "round-trip",
  "npm run release": "round-trip",
  "npm config set @headrace:registry REGISTRY_URL": "round-trip writes the same setting to an .npmrc",
  "headrace worker --queue redis://redis.example:6379 --plugin ./dry-spells.mjs":
    "packages/queue/test, on its own Redis",
  "headrace sweep studies --queue redis://redis.example:6379 --csv table.csv": "packages/queue/test, on its own Redis",
  "npm login --scope @headrace": "nothing: it needs an account",
  'git add --all && git commit -m "Version the packages"': "nothing: it is git's own",
  "git push --follow-tags": "nothing: it needs a remote",
};

test("no sample is left out of the tests unnoticed", () => {
  const left = samples
    .filter(({ language }) => !["text", "yaml"].includes(language))
    .filter(({ page, code }) => !runnable(page).some((block) => block.code === code))
    .flatMap(({ page, code }) => code.match(/.+/g).map((line) => ({ page, line: line.replace(/^\$ | +#.*/g, "") })));
  expect(left.filter(({ line }) => !(line in RUN_ELSEWHERE))).toEqual([]);
});

test("the scripts, commands and flags that the prose names exist", () => {
  const all = pages.map(read).join("\n");
  const { scripts } = JSON.parse(read("package.json"));
  const named = [...all.matchAll(/`npm run ([\w-]+)|^npm run ([\w-]+)/gm)].map(([, inline, line]) => inline ?? line);
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining([...new Set(named)]));

  const helps = new Map();
  for (const [mention, command, rest] of all.matchAll(/`headrace ((?:plugin )?[a-z][a-z-]*)([^`]*)`/g)) {
    if (!helps.has(command)) helps.set(command, succeed(...command.split(" "), "--help"));
    expect(helps.get(command), mention).toContain(`Usage: headrace ${command} `);
    for (const flag of rest.match(/--[a-z-]+/g) ?? []) expect(helps.get(command), mention).toContain(flag);
  }
});

test("the README shows what its first command prints", () => {
  const shown = blocks("README.md").find(({ language }) => language === "text").code;
  const { start } = JSON.parse(read("package.json")).scripts;
  const { stdout } = spawnSync(start.split(" && ").at(-1), { cwd: root, shell: true, encoding: "utf8" });
  expect(stdout).toContain(shown);
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const prose = read(page).replace(/^```[\s\S]*?^```/gm, "");
  const broken = [...prose.matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(join(root, target))) return true;
    const headings = anchor ? read(target).match(/^#+ .*/gm) : [];
    return (
      anchor &&
      !headings.some(
        (heading) =>
          heading
            .replace(/^#+ /, "")
            .toLowerCase()
            .replace(/[^\w -]/g, "")
            .replaceAll(" ", "-") === anchor,
      )
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
