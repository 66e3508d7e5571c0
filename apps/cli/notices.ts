// The licences of the libraries in the bundle ask that their notices go with every copy, and minifying drops them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "tsup";

function noticeOf(folder: string): string {
  const read = (file: string): string => readFileSync(join(folder, file), "utf8").trim();
  const { name, version, license, author } = JSON.parse(read("package.json"));
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const body = texts.length > 0 ? texts.map(read) : [`By ${author?.name ?? author ?? "its authors"}.`];
  return [`${name} ${version} (${license})`, ...body].join("\n\n");
}

export const notices: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "notices",
  setup(build) {
    build.onEnd(({ metafile }) => {
      const folders = Object.keys(metafile?.inputs ?? {}).flatMap(
        (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
      );
      const texts = [...new Set(folders)].map(noticeOf).sort();
      mkdirSync("dist", { recursive: true });
      writeFileSync("dist/THIRD-PARTY-NOTICES.txt", `${texts.join(`\n\n${"-".repeat(80)}\n\n`)}\n`);
    });
  },
};
