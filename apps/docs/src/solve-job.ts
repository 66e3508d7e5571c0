import { createRegistry, formatNumber, HeadraceError, type RunControl, type Summary } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { gather } from "@headrace/report";
import { readStudy, solveStudy } from "@headrace/study";
import { isMap, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import type { Job, Solved } from "./messages";

const YEARS = { scenarios: 1000, seed: 1 };
const registry = createRegistry(standardPlugins);

function refusePlugins(text: string): void {
  const lineCounter = new LineCounter();
  const { contents } = parseDocument(text, { lineCounter });
  for (const { key, value } of isMap(contents) ? contents.items : []) {
    if (!isScalar(key) || key.value !== "plugins" || (isSeq(value) && value.items.length === 0)) continue;
    const { line, col: column } = lineCounter.linePos(key.range?.[0] ?? 0);
    const message =
      "The playground has only the built-in plugins, and cannot load those that `plugins` lists. " +
      "Remove the key, or save the study and run `headrace solve`.";
    throw new HeadraceError("plugin", [{ message, line, column }]);
  }
}

async function bytesAmong(files: readonly File[], path: string): Promise<Uint8Array> {
  const file = files.findLast(({ name }) => name === path.split(/[\\/]/).at(-1));
  if (!file)
    throw new HeadraceError("invalid", `${path}, which this page does not have. Choose it with "Add records".`);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new HeadraceError("invalid", `${path}, which has changed or gone. Choose it again with "Add records".`);
  });
  return new Uint8Array(bytes);
}

function methodOf({ solver, kernel, seconds }: Summary): string {
  const where = kernel
    ? ` on the ${kernel === "simd" ? "SIMD" : "plain"} kernel`
    : ", which does not report its kernel,";
  return `Solved by ${solver}${where} in ${formatNumber(seconds, seconds < 1 ? 3 : 1)} s.`;
}

export async function solveJob({ text, files }: Job, control: RunControl): Promise<Solved> {
  refusePlugins(text);
  const study = await readStudy(text, { registry, bytesOf: (path) => bytesAmong(files, path) });
  const solved = await solveStudy(study, control);
  return { data: await gather(solved, { ...YEARS, ...control }), method: methodOf(solved.summary) };
}
