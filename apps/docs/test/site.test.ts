import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { standardPlugins } from "@headrace/preset";
import { afterAll, beforeAll, expect, test } from "vitest";
import { root, run } from "../../../scripts/workspace.mjs";
import { browserTest } from "../../../test/browser";
import { examplePath } from "../../cli/test/harness";
import { serve } from "../serve.mjs";

const dist = join(root, "apps/docs/dist");
const html = (page) => readFileSync(join(dist, page), "utf8");
const example = (name) => readFileSync(examplePath(name), "utf8");
let site: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  await run(process.execPath, ["apps/docs/site.mjs", "build"], { env: { ...process.env, NODE_ENV: "production" } });
  site = await serve(dist);
}, 300_000);
afterAll(() => site?.close());

test("no page has a dead link or anchor, or loads anything from another host", () => {
  const files = new Set(readdirSync(dist, { recursive: true }).map((file) => `/${file.replaceAll("\\", "/")}`));
  const pages = new Map([...files].filter((file) => file.endsWith(".html")).map((file) => [file, html(file)]));
  expect(pages.size).toBeGreaterThan(40);
  const dead = [];
  for (const [page, content] of pages) {
    for (const [, tag, link] of content.matchAll(/<(\w+)[^<>]* (?:href|src)="([^"]*)"/g)) {
      const { origin, pathname, hash } = new URL(link, new URL(page, site.url));
      const file = decodeURIComponent(pathname).replace(/\/$/, "/index.html");
      const found =
        files.has(file) && (!hash || pages.get(file)?.includes(` id="${decodeURIComponent(hash.slice(1))}"`));
      if (`${origin}/` === site.url ? !found : tag !== "a" && !link.startsWith("data:")) dead.push(`${page}: ${link}`);
    }
  }
  expect(dead).toEqual([]);
});

test("the sidebar has every page of the manual, and mathematics is typeset", () => {
  const methods = html("methods.html");
  for (const name of readdirSync(join(root, "docs")).filter((each) => each.endsWith(".md")))
    expect(methods).toContain(`href="/${name.replace(/md$/, "html")}"`);
  expect(methods).toContain("<mjx-container");
  const faulty = readdirSync(dist).filter((name) => name.endsWith(".html") && /data-mjx-error|\$\$/.test(html(name)));
  expect(faulty).toEqual([]);
});

test("the references hold every plugin, the study's keys, and exports with their comments", async () => {
  for (const { kind, name, options } of standardPlugins) {
    const entry = html("reference/plugins.html").split(` id="${name}-${kind}"`)[1].split("<h3")[0];
    for (const option of Object.keys(options?.properties ?? {})) expect(entry).toContain(`<code>${option}</code>`);
  }
  expect(html("reference/study.html")).toContain("<code>release.outages[].from</code>");
  const study = html("reference/api/study.html");
  for (const name of Object.keys(await import("@headrace/study")))
    expect(study).toContain(`id="${name.toLowerCase()}"`);
  expect(study).toContain("A solution, with the study that it solves.");
});

async function openPlayground(page) {
  page.setDefaultTimeout(60_000);
  await page.goto(`${site.url}playground.html`);
  const reach = (state) => page.locator(`.playground[data-state=${state}]`).waitFor();
  await reach("solved");
  return {
    reach,
    textOf: (selector) => page.locator(`.playground ${selector}`).first().innerText(),
    async type(text) {
      await page.getByRole("textbox", { name: "Study" }).press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
  };
}

browserTest(
  "the playground solves on the SIMD kernel, follows a slider, and shows errors at their line",
  async (page) => {
    const { reach, textOf, type } = await openPlayground(page);
    expect(await textOf(".headline")).toContain("250,136");
    expect(await textOf(".status")).toContain("SIMD kernel");
    const drawing = page.locator(".drawing:has(svg)").first();
    const before = await drawing.innerHTML();

    await page.getByRole("slider", { name: "tourist: probability" }).fill("0.94");
    await page.keyboard.press("ArrowRight");
    await reach("solved");
    expect(await textOf(".cm-content")).toContain("probability: 0.95");
    expect(await textOf(".headline")).not.toContain("250,136");
    await expect.poll(() => drawing.innerHTML(), { timeout: 30_000 }).not.toBe(before);

    await type(example("tourist").replace("initial: 40", "initial: 90"));
    await reach("refused");
    expect(await textOf(".fault")).toMatch(/^Line 9\s+dams\[0\].storage.initial is 90/);
    await page.getByRole("button", { name: "Line 9" }).click();
    expect(await textOf(".cm-activeLine .cm-lintRange-error")).toMatch(/^90|^initial/);

    await type(`plugins: [./mine.js]\n${example("tourist")}`);
    await reach("refused");
    expect(await textOf(".fault")).toMatch(/^Line 1\s+The playground has only the built-in plugins/);

    await type(example("tourist").replace("use: tourist", `use: tourist\n    name: '<i>&"'`));
    await reach("solved");
    expect(await textOf(".headline")).toContain('<i>&"');
    expect(await page.locator(".playground i").count()).toBe(0);

    const saving = page.waitForEvent("download");
    await page
      .getByRole("button", { name: /^CSV of/ })
      .first()
      .click();
    expect(readFileSync(await (await saving).path(), "utf8")).toMatch(/^.+,.+\r?\n.*\d/);

    await page.setViewportSize({ width: 360, height: 740 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 30_000 }).toBe(360);
  },
);

browserTest("a long solve can be cancelled or superseded, and records can be added", async (page) => {
  const { reach, textOf, type } = await openPlayground(page);
  const long = example("chain-30").replace(/^grid: .*/m, "grid: 0.5");
  await type(long);
  await page.locator("progress[value]").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  expect(await textOf(".status")).toContain("Cancelled. The results below are of an earlier study.");

  await page.getByRole("button", { name: "Solve again" }).click();
  await page.locator("progress[value]").waitFor();
  await type(
    example("daily-record")
      .replace("daily-record.csv", "data/mine.csv")
      .replace("{ use: repeating }", "{ use: linear, value: 9000 }"),
  );
  await reach("refused");
  expect(await textOf(".fault")).toContain("data/mine.csv, which this page does not have");

  const buffer = readFileSync(join(root, "examples/daily-record.csv"));
  await page.getByLabel("Add records").setInputFiles({ name: "mine.csv", mimeType: "text/csv", buffer });
  await reach("solved");
  expect(await textOf(".headline")).not.toContain("250,136");

  await type(`${example("hydro-valley")}solver: { use: sddp }\n`);
  await expect.poll(() => textOf(".headline"), { timeout: 60_000 }).toContain("838");

  await page.getByRole("button", { name: "Search" }).click();
  await page.getByRole("searchbox").fill("solveStudy");
  await page.locator('a.result[href="/reference/api/study.html#solvestudy"]').waitFor();
});
