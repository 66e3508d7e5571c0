import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];
const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"];

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);

export const browserPath: string | undefined = NAMES.flatMap((name) =>
  folders.map((folder) => join(folder, name)),
).find(isExecutable);

const isLocal = ({ protocol, hostname }: URL): boolean =>
  ["file:", "blob:", "data:"].includes(protocol) || LOOPBACK.includes(hostname);

/** A test in Chromium with no network. It fails if the page throws, or asks for anything but a file or loopback. */
export function browserTest(name: string, run: (page: Page) => Promise<void>): void {
  if (!browserPath) {
    // Not `console`, whose output a reporter may hide.
    process.stderr.write(`Skipped "${name}": there is no Chromium or Chrome on PATH.\n`);
    test.skip(name, () => {});
    return;
  }
  test(name, async () => {
    const { chromium } = await import("playwright-core");
    const browser = await chromium.launch({ executablePath: browserPath });
    const faults: string[] = [];
    try {
      const context = await browser.newContext();
      context.on("weberror", (error) => faults.push(`The page threw ${error.error().stack}`));
      await context.route(
        (url) => !isLocal(url),
        (route) => {
          faults.push(`The page asked for ${route.request().url()}`);
          return route.abort();
        },
      );
      await run(await context.newPage());
    } finally {
      await browser.close();
      expect.soft(faults).toEqual([]);
    }
  });
}
