import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { beforeAll, expect, test } from "vitest";
import { browserTest } from "../../../test/browser";
import { examplePath, workbench } from "./harness";

const { folder, path, run, succeed, json } = workbench();
const MARKUP = '<b>&"';
const FORMULA = "=1+1";
const TITLE = "</title><script>throw 1</script>&amp;";
const REPORTS = ["valley", "lake", "backtest", "reliability", "viability", "compare", "fit"];

const read = (file) => readFileSync(path(file), "utf8");
const chartsIn = (name) => [...read(`${name}.html`).matchAll(/id="chart-([^"]*)"/g)].map(([, id]) => id);
const cellsOf = (text) => parse(text, { bom: true }).flat();
const open = (page, name) => page.goto(pathToFileURL(path(`${name}.html`)).href);

function study(names) {
  const record = { file: "flows.csv", column: "flow", unit: "hm3" };
  return JSON.stringify({
    version: 1,
    name: TITLE,
    steps: 3,
    grid: 1,
    calendar: { start: "2027-01-01", step: "month" },
    dams: names.map((name, index) => ({
      name,
      storage: { max: 4, initial: 2 },
      release: { max: 3 },
      production: 1,
      downstream: names[index + 1],
    })),
    inflows: { records: Object.fromEntries(names.map((name) => [name, record])) },
    prices: {
      values: [
        [10, 30],
        [5, 40],
        [10, 20],
      ],
    },
    constraints: [{ use: "tourist", name: names.at(-1), dam: names[0], min: 3, at: [2], probability: 0.6 }],
  });
}

beforeAll(() => {
  const months = Array.from({ length: 60 }, (_, month) => {
    const date = new Date(Date.UTC(2000, month)).toISOString().slice(0, 10);
    return `${date},${(month * 7 + Math.floor(month / 12)) % 3}\n`;
  });
  writeFileSync(path("flows.csv"), `date,flow\n${months.join("")}`);
  writeFileSync(path("valley.json"), study([MARKUP, FORMULA]));
  writeFileSync(path("lake.json"), study([FORMULA]));
  succeed("solve", "valley.json", "--out", "valley.headrace");
  succeed("report", "valley.headrace", "--out", "valley.html", "--scenarios", "100");
  const rules = ["--set", "solver.use=milestones", "--rule-curves", "rules.out.csv"];
  succeed("solve", "lake.json", ...rules, "--out", FORMULA);
  expect(json("solve", "lake.json", "--out", "lake.headrace", "--report", "lake.html").name).toBe(TITLE);
  succeed("backtest", "lake.headrace", "--draws", "4", "--report", "backtest.html", "--csv", "backtest.out.csv");
  succeed("frontier", "lake.json", "--probabilities", "0.2,0.6", "--report", "reliability.html");
  succeed("frontier", "lake.json", "--gains", "40,80,120", "--levels", "1,3", "--report", "viability.html");
  succeed("compare", "lake.headrace", FORMULA, "--scenarios", "100", "--report", "compare.html");
  succeed("inspect", "valley.json", "--report", "fit.html");
});

test.each([
  ["lake", ["storage", "release", "release-by-price", "release-by-inflow", "gain", "water-values", "convergence"]],
  ["valley", ["river", "storage-0", "storage-1", "link-price-0", "history-gain", "history-storage-1"]],
  ["backtest", ["storage", "history-gain", "history-inflow", "history-storage"]],
  ["reliability", ["reliability", "reliability-price"]],
  ["viability", ["viability", "viability-sections"]],
  ["compare", ["compare-gain", "compare-held-0", "compare-storage"]],
  ["fit", ["fit-inflow-record", "fit-inflow-mean", "fit-inflow-spread", "fit-inflow-correlation", "fit-inflow-run-3"]],
])("the %s report has its charts", (name, charts) => {
  expect(chartsIn(name)).toEqual(expect.arrayContaining(charts));
  expect(read(`${name}.html`)).not.toMatch(/NaN|undefined|<b>|<script/);
});

test("a study is solved first, and its history can be left out", () => {
  expect(succeed("report", "lake.json", "--no-backtest")).toMatch(
    /^This policy's expected gain.*saved to report.html\n$/s,
  );
  expect(read("report.html")).toBe(read("lake.html"));
});

test("a report replaces no input, and a failed one leaves nothing", () => {
  const before = readdirSync(folder);
  for (const [args, status, message] of [
    [["report", "lake.json", "--out", "flows.csv"], 2, "already uses that file"],
    [["compare", "lake.headrace", FORMULA, "--report", FORMULA], 2, "already uses that file"],
    [["solve", "lake.json", "--out", "new.headrace", "--report", "nowhere/a.html"], 2, "nowhere/a.html"],
    [["report", examplePath("tourist"), "--set", "constraints.0.probability=1", "--out", "a.html"], 3, "at most"],
  ]) {
    expect(run(...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  }
  expect(readdirSync(folder)).toEqual(before);
});

test("names stay text in every CSV that holds them", () => {
  succeed("simulate", "valley.headrace", "--scenarios", "2", "--trajectories", "years.out.csv");
  succeed("water-values", "valley.headrace", "--out", "values.out.csv");
  succeed("link-prices", "valley.headrace", "--scenarios", "2", "--csv", "links.out.csv");
  succeed("sweep", "lake.json", "--vary", `name=${FORMULA},plain`, "--threads", "1", "--csv", "sweep.out.csv");
  const files = Object.fromEntries(
    ["years", "values", "links", "rules", "backtest", "sweep"].map((name) => [name, cellsOf(read(`${name}.out.csv`))]),
  );
  const saved = REPORTS.flatMap((name) =>
    [...read(`${name}.html`).matchAll(/href="data:text\/csv[^,]*,([^"]*)"/g)].flatMap(([, text]) =>
      cellsOf(decodeURIComponent(text)),
    ),
  );
  for (const cells of [files.years, files.values, files.links, saved])
    expect(cells).toEqual(expect.arrayContaining([MARKUP, `'${FORMULA}`]));
  for (const cells of [files.rules, files.sweep]) expect(cells).toContain(`'${FORMULA}`);
  expect(files.backtest).toContain(`held:${FORMULA}`);
  expect([...Object.values(files).flat(), ...saved].filter((cell) => /^[=+@]|^-\D/.test(cell))).toEqual([]);
});

/** Runs in the page. */
function flaws() {
  const found = document.documentElement.scrollWidth > innerWidth ? ["The page scrolls sideways."] : [];
  for (const figure of document.querySelectorAll("figure")) {
    const shown = [...figure.querySelectorAll("svg")].filter((svg) => svg.checkVisibility());
    if (shown.length !== 1) found.push(`${figure.id} is shown ${shown.length} times.`);
    const frame = shown[0].getBoundingClientRect();
    const boxes = [...shown[0].querySelectorAll("text")].map((text) => {
      const size = Number.parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
      if (size < 10) found.push(`${figure.id}: "${text.textContent}" is ${size} pixels high.`);
      return { words: text.textContent, ...text.getBoundingClientRect().toJSON() };
    });
    for (const [index, a] of boxes.entries()) {
      if (a.left < frame.left - 4 || a.right > frame.right + 4) found.push(`${figure.id}: "${a.words}" sticks out.`);
      const over = (b) => a.left < b.right && b.left < a.right && a.top < b.bottom - 4 && b.top < a.bottom - 4;
      for (const b of boxes.slice(0, index).filter(over)) found.push(`${figure.id}: "${a.words}" hits "${b.words}".`);
    }
  }
  return found;
}

browserTest("reports read well at a desk, on a phone and on paper, and save their data", async (page) => {
  for (const name of REPORTS) {
    await open(page, name);
    expect(await page.locator("h1").textContent()).toBe(TITLE);
    for (const [media, width] of [
      ["screen", 1200],
      ["screen", 360],
      ["print", 703],
    ]) {
      await page.emulateMedia({ media });
      await page.setViewportSize({ width, height: 800 });
      expect(await page.evaluate(flaws), `${name} at ${width}`).toEqual([]);
    }
  }

  await page.emulateMedia({ media: "screen" });
  await open(page, "valley");
  expect(await page.locator("h3").allTextContents()).toEqual([MARKUP, FORMULA]);
  const storage = page.getByRole("img", { name: `Storage through the year: ${MARKUP}` });
  expect(await storage.locator("text").allTextContents()).toEqual(
    expect.arrayContaining(["Storage (hm³)", "Feb", FORMULA]),
  );
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#chart-storage-1 a")]);
  expect(download.suggestedFilename()).toBe("storage-1.csv");
  const [first] = parse(readFileSync(await download.path()), { columns: true });
  expect(first).toMatchObject({ dam: `'${FORMULA}`, date: "2027-01-01", p50_hm3: "2" });
});
