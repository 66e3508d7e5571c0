// Compiles assembly/ and embeds the binaries in a module, so that bundlers and browsers need no extra file.
import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

async function compile(flags) {
  let binary;
  const common =
    "assembly/index.ts --outFile kernels.wasm -O3 --noAssert --runtime stub --importMemory --noExportMemory";
  const { error, stderr } = await asc.main(`${common} ${flags}`.split(" "), {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

const own = await compile("--enable simd");
const shared = await compile("--enable simd,threads --sharedMemory --maximumMemory 65536");
mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/binary.ts",
  `export const binaries = { own: "${own}" as string, shared: "${shared}" as string };\n`,
);
