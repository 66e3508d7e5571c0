import type { RunControl } from "@headrace/core";
import { createCrew, type ThreadCrew } from "@headrace/threads";
import type { ThreadFlags } from "./options";

const QUIET_MS = 400;
const REDRAW_MS = 100;
const BAR = 20;
const CLEAR_LINE = "\r\x1b[K";

export class Interrupted extends Error {}

/** Runs long work with a progress line on a terminal. The first Ctrl-C stops it cleanly, and a second at once. */
export async function attended<Value>(
  work: (control: RunControl & { crew: ThreadCrew; signal: AbortSignal }) => Promise<Value>,
  { threads }: ThreadFlags = {},
): Promise<Value> {
  const crew = createCrew({ threads });
  const controller = new AbortController();
  const stop = (): void => controller.abort(new Interrupted());
  process.once("SIGINT", stop).once("SIGTERM", stop);
  const started = Date.now();
  let drawn = 0;
  const onProgress: RunControl["onProgress"] = ({ task, fraction }) => {
    const now = Date.now();
    if (now - started < QUIET_MS || now - drawn < REDRAW_MS || !process.stderr.isTTY) return;
    drawn = now;
    const bar = "#".repeat(Math.round(BAR * Math.max(0, Math.min(1, fraction)))).padEnd(BAR, "-");
    process.stderr.write(`${CLEAR_LINE}[${bar}] ${task}, ${Math.round((now - started) / 1000)} s`);
  };
  try {
    return await work({ signal: controller.signal, onProgress, crew });
  } finally {
    await crew.close();
    process.off("SIGINT", stop).off("SIGTERM", stop);
    if (drawn) process.stderr.write(CLEAR_LINE);
  }
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** A line for the operator, in place of the progress line. */
export function notify(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ""}${text}\n`);
}

const warned = new Set<string>();

/** Each warning is printed once, however often it is raised. */
export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!warned.has(warning)) process.stderr.write(`Warning: ${warning}\n`);
    warned.add(warning);
  }
}
