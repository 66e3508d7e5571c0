// The tutorial's outputs and figures are those that its commands print.
import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { bin, workbench } from "../apps/cli/test/harness";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (file) => readFileSync(join(root, file), "utf8");
const page = read("docs/tutorial.md");
const BLOCK = /^```(\w+)\n([\s\S]*?)^```/gm;
const { folder, path } = workbench();

test("each excerpt has lines of the command before it, in their order", () => {
  symlinkSync(join(root, "examples"), path("examples"));
  const env = { ...process.env, NODE: process.execPath, BIN: bin };
  let printed = [];
  for (const [, language, code] of page.matchAll(BLOCK)) {
    if (language === "sh") {
      const script = `headrace() { "$NODE" "$BIN" "$@"; }\n${code}`;
      printed = execFileSync("bash", ["-ec", script], { cwd: folder, env, encoding: "utf8", stdio: "pipe" }).split(
        "\n",
      );
    } else {
      for (const line of code.split("\n").filter((line) => line !== "" && line !== "...")) {
        const at = printed.indexOf(line);
        expect.soft(at, `docs/tutorial.md quotes\n${line}\nand the command prints\n${printed.join("\n")}`).not.toBe(-1);
        printed = printed.slice(at + 1);
      }
    }
  }
});

test("each figure of the prose stands in a command or an excerpt", () => {
  const figures = (text) =>
    (text.match(/(?<![\w.])\d+(,\d{3})*(\.\d+)?/g) ?? []).map((each) => each.replaceAll(",", ""));
  const known = new Set([...page.matchAll(BLOCK)].flatMap(([, , code]) => figures(code)).map(Number));
  const quoted = figures(page.replace(BLOCK, ""));
  expect(quoted.length).toBeGreaterThan(10);
  expect(quoted.filter((figure) => !known.has(Number(figure)))).toEqual([]);
});

test.each([
  ["daily", "daily-record.csv"],
  ["gauge", "tutorial/gauge.csv"],
  ["prices", "tutorial/prices.csv"],
])("the made-up record %s is what its script prints", (name, file) => {
  const made = execFileSync(process.execPath, ["scripts/synthetic-record.mjs", name], { cwd: root, encoding: "utf8" });
  expect(made === read(`examples/${file}`)).toBe(true);
});
