// `node site.mjs` builds the site and serves it on loopback. `node site.mjs build` only builds it, in dist/.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vitepress";
import { writePages } from "./generate/pages.mjs";
import { serve } from "./serve.mjs";

const here = fileURLToPath(new URL(".", import.meta.url));
const [command] = process.argv.slice(2);
if (command !== undefined && command !== "build") {
  console.error(`There is no "${command}". Run \`npm run docs\`, or \`npm run docs -- build\`.`);
  process.exit(2);
}
const outDir = resolve(here, "dist");
writePages(resolve(here, ".pages"));
await build(here, { outDir });
if (command) console.log(`The site is in ${outDir}`);
else console.log(`The manual and the playground are at ${(await serve(outDir, 4173)).url} until you press Ctrl+C.`);
