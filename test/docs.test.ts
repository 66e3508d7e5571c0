// Runs the manual's samples in order, in a folder that has the examples and the built packages.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { bin, workbench } from "../apps/cli/test/harness";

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

test.each(pages.filter((page) => runnable(page).length > 0))("the samples of %s run", (page) => {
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
});

test("the README shows what its first command prints", () => {
  const shown = blocks("README.md").find(({ language }) => language === "text").code;
  expect(succeed("solve", join(root, "examples/tourist.yaml"))).toContain(shown);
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
