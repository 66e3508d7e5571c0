// Remakes the README's picture: the first chart of the tourist lake's report, on white so that it suits a dark page too.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "headrace-"));
const page = join(folder, "report.html");
try {
  execFileSync(process.execPath, ["apps/cli/dist/bin.js", "report", "examples/tourist.yaml", "--out", page], {
    cwd: root,
  });
  const [svg] = /<svg[\s\S]*?<\/svg>/.exec(readFileSync(page, "utf8"));
  const alone = '<svg xmlns="http://www.w3.org/2000/svg" style="background:#fff;color:#1b1f23"';
  writeFileSync(join(root, "docs/tourist.svg"), `${svg.replace("<svg", alone)}\n`);
} finally {
  rmSync(folder, { recursive: true });
}
