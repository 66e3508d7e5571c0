// Puts an installed command through whatever a bundle or a tarball could lose: the kernel, lazy chunks, workers, plugins.
import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { entriesOf, root, run } from "../workspace.mjs";

/** The built-in tourist level, written again by a third party. It leaves a mark when a worker uses it. */
const PLUGIN = `import { writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { defineConstraint, schemas } from "@headrace/core";
export default defineConstraint({
  name: "outside",
  description: "Storage is at least min.",
  options: { type: "object", required: ["min"], properties: { min: schemas.volume } },
  create({ min }, { instants }) {
    if (!isMainThread) writeFileSync("worker-ran", "");
    return {
      initial: true,
      next: (held, { instant, storage }) => held && (storage >= min || !instants.has(instant)),
      holds: (held) => held,
    };
  },
});
`;

function workbookOf(csv) {
  const cell = (text, place) =>
    Number.isNaN(Number(text || Number.NaN))
      ? `<c r="${place}" t="inlineStr"><is><t>${text}</t></is></c>`
      : `<c r="${place}"><v>${text}</v></c>`;
  const rows = csv
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line, row) => line.split(",").map((text, column) => cell(text, "AB"[column] + (row + 1))))
    .map((cells, row) => `<row r="${row + 1}">${cells.join("")}</row>`);
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${relation}"><sheets><sheet name="Flow" sheetId="1" r:id="a"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="${relation}/worksheet" Target="worksheets/a.xml"/></Relationships>`,
    "xl/worksheets/a.xml": `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

/** `bin` is the installed command, and `cwd` a folder to work in. */
export async function exercise(bin, cwd) {
  const headrace = async (...args) => JSON.parse(await run(bin, [...args, "--json"], { cwd }));
  cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });

  const tourist = await headrace("solve", "examples/tourist.yaml", "--out", "tourist.headrace");
  assert.equal(tourist.kernel, "simd");
  const { gain } = await headrace("simulate", "tourist.headrace");
  assert(Math.abs(gain.mean / tourist.objective - 1) < 0.02, "The simulation is far from the policy's value.");

  for (const file of ["outside.mjs", "outside.ts"]) {
    writeFileSync(join(cwd, file), PLUGIN);
    const flags = ["--plugin", `./${file}`, "--set", "constraints.0.use=outside", "--out", "outside.headrace"];
    const { bound } = await headrace("solve", "examples/tourist.yaml", ...flags);
    assert(Math.abs(bound / tourist.bound - 1) < 1e-6, `${file} gives another bound than the built-in level.`);
  }

  // The main thread does in silence whatever no worker takes, so the work grows until a worker has had time to start.
  for (let years = 3e5; !existsSync(join(cwd, "worker-ran")); years *= 3) {
    assert(years < 1e7, "No worker started, or none could load the plugin.");
    const flags = ["--plugin", "./outside.mjs", "--threads", "2", "--scenarios", `${years}`];
    await headrace("simulate", "outside.headrace", ...flags);
  }

  const csv = readFileSync(join(cwd, "examples/daily-record.csv"), "utf8");
  writeFileSync(join(cwd, "examples/daily-record.xlsx"), workbookOf(csv));
  const solveFrom = (file) =>
    headrace("solve", "examples/daily-record.yaml", "--set", `inflows.records.lake.file=${file}`);
  const [text, workbook] = await Promise.all(["daily-record.csv", "daily-record.xlsx"].map(solveFrom));
  assert(text.objective > 0);
  assert.equal(workbook.objective, text.objective);
}

/** Imports every entry of these packages from a project, but for those that run as they load, such as a worker's. */
export function importAll(packages, cwd) {
  const imports = packages.flatMap((each) => {
    const runs = (subpath) => [each.manifest.sideEffects].flat().includes(each.manifest.exports[subpath].default);
    return entriesOf(each).flatMap(({ subpath, specifier }) => (runs(subpath) ? [] : `import "${specifier}";`));
  });
  return run(process.execPath, ["--input-type=module", "--eval", imports.join("")], { cwd });
}
