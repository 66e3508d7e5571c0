import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { here, run } from "./measure.mjs";

const FLAGS = [
  ..."-std=c++17 -O3 -march=native -fopenmp -DNDEBUG -I/usr/include/eigen3".split(" "),
  // The packaged library frees arrays that the program allocates, so both must align them as plain x86-64 does.
  "-DEIGEN_MAX_ALIGN_BYTES=16",
  "-DEIGEN_MALLOC_ALREADY_ALIGNED=1",
];

function missingTool(headers) {
  const { error, status } = spawnSync("c++", [...FLAGS, "-E", "-x", "c++", "-"], {
    input: headers.map((header) => `#include <${header}>\n`).join(""),
    stdio: ["pipe", "ignore", "ignore"],
  });
  if (error) return "a C++ compiler named c++";
  return status === 0
    ? undefined
    : "StOpt, the libraries that it uses, and OpenMP (on Debian, `apt install libstopt-dev`)";
}

/** Compiles `name`.cpp into `folder`, and returns its path. Without a compiler or one of `headers`, says so instead. */
export function compileOnStopt(folder, { name, title, headers, libraries = [] }) {
  const missing = missingTool(headers);
  if (missing) return console.log(`\nThe comparison with ${title} is skipped: it needs ${missing}.`);
  const program = join(folder, name);
  const links = ["stopt", "geners", ...libraries].map((library) => `-l${library}`);
  run("c++", [...FLAGS, "-I", folder, here(`${name}.cpp`), "-o", program, ...links]);
  return program;
}
