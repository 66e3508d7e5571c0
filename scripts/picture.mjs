// Remakes the pictures of the README and the tutorial. Each is a chart of a report, on white so that it suits a dark page
// too. The tutorial's reports come from its own commands.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** By picture, its report and the id of its chart. */
const PICTURES = {
  tourist: ["tourist", "storage"],
  "tutorial-record": ["record", "fit-inflow-record"],
  "tutorial-correlation": ["record", "fit-inflow-correlation"],
  "tutorial-drought": ["record", "fit-inflow-run-12"],
  "tutorial-storage": ["alder", "storage"],
  "tutorial-values-dry": ["alder", "water-values-regime0"],
  "tutorial-values-wet": ["alder", "water-values-regime2"],
  "tutorial-backtest": ["alder", "history-storage"],
  "tutorial-today": ["today", "storage"],
};

/** In pixels. A page lets an axis's last label run past its chart, and a picture would cut it. */
const MARGIN = 8;

const root = fileURLToPath(new URL("..", import.meta.url));
const tutorial = readFileSync(join(root, "docs/tutorial.md"), "utf8");
const script = [
  'headrace() { "$NODE" "$BIN" "$@"; }',
  "headrace report examples/tourist.yaml --out tourist.html",
  ...[...tutorial.matchAll(/^```sh\n([\s\S]*?)^```/gm)].map(([, code]) => code),
].join("\n");

const folder = mkdtempSync(join(tmpdir(), "headrace-"));
try {
  symlinkSync(join(root, "examples"), join(folder, "examples"));
  const env = { ...process.env, NODE: process.execPath, BIN: join(root, "apps/cli/dist/bin.js") };
  execFileSync("bash", ["-ec", script], { cwd: folder, env, stdio: "pipe" });
  for (const [picture, [report, chart]] of Object.entries(PICTURES)) {
    const page = readFileSync(join(folder, `${report}.html`), "utf8");
    const svg = new RegExp(`id="chart-${chart}".*?(<svg.*?</svg>)`, "s").exec(page)?.[1];
    if (!svg) throw new Error(`${report}.html has no chart "${chart}". Correct PICTURES in scripts/picture.mjs.`);
    const widened = svg.replace(/^<svg[^>]*>/, (tag) =>
      tag.replace(/(?<= width="| viewBox="0 0 )\d+/g, (width) => Number(width) + MARGIN),
    );
    const alone = '<svg xmlns="http://www.w3.org/2000/svg" style="background:#fff;color:#1b1f23"';
    writeFileSync(join(root, `docs/${picture}.svg`), `${widened.replace("<svg", alone)}\n`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
