// Compiles assembly/ and embeds the binary in a module, so that bundlers and browsers need no extra file.
import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const flags = "-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory".split(" ");
let binary;
const { error, stderr } = await asc.main(["assembly/index.ts", "--outFile", "kernels.wasm", ...flags], {
  writeFile(_name, contents) {
    binary = contents;
  },
});
if (error) throw new Error(`${error.message}\n${stderr}`);

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/binary.ts",
  `export const binary: string = "${Buffer.from(binary).toString("base64")}";\n`,
);
