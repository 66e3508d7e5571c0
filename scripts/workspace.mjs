// What the scripts share: the workspace's packages, and running other programs.
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Every package of a workspace that is not private, as its folder and its manifest. */
export function publishable(workspace = root) {
  const { packages } = parse(readFileSync(join(workspace, "pnpm-workspace.yaml"), "utf8"));
  return packages
    .map((pattern) => join(workspace, pattern))
    .flatMap((path) =>
      path.endsWith("*") ? readdirSync(dirname(path)).map((name) => join(dirname(path), name)) : path,
    )
    .filter((folder) => existsSync(join(folder, "package.json")))
    .map((folder) => ({ folder, manifest: readJson(folder, "package.json") }))
    .filter(({ manifest }) => !manifest.private);
}

/** The typed entries of a package: what a user imports, and the file of its declarations. */
export const entriesOf = ({ folder, manifest }) =>
  Object.entries(manifest.exports ?? {})
    .filter(([, target]) => target.types)
    .map(([subpath, { types }]) => ({
      subpath,
      specifier: manifest.name + subpath.slice(1),
      types: join(folder, types),
    }));

const running = new Set();
let interruption;

/** Runs `work` in a folder that is then removed. An interruption fails the running program, so cleanups still happen. */
export async function inTemporaryFolder(work) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "headrace-")));
  const interrupt = (signal) => {
    interruption = signal;
    for (const child of running) child.kill();
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await work(folder);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Runs a program to its end and gives its standard output. A failure carries all that it printed. */
export function run(command, args, options = {}) {
  if (interruption) throw new Error(`Stopped by ${interruption}.`);
  // On Windows npm and npx are batch files, which only a shell starts.
  const shell = process.platform === "win32" && /^np[mx]$/.test(command);
  const words = shell ? args.map((word) => `"${word}"`) : args;
  const child = spawn(command, words, { cwd: root, shell, stdio: ["ignore", "pipe", "pipe"], ...options });
  running.add(child);
  let [stdout, printed] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
    printed += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    printed += text;
  });
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      running.delete(child);
      if (status === 0) resolve(stdout);
      else reject(new Error(`\`${[command, ...args].join(" ")}\` failed:\n${printed}`));
    });
  });
}

export const pnpm = (args, options) =>
  run("npx", ["-y", readJson(root, "package.json").packageManager, ...args], options);

/** Packs every publishable package as it is built, with its `workspace:` ranges turned into versions. */
export async function pack(destination) {
  const packages = publishable();
  const filters = packages.flatMap(({ manifest }) => ["--filter", manifest.name]);
  await pnpm([...filters, "pack", "--pack-destination", destination]);
  return packages.map(({ folder, manifest }) => ({
    folder,
    manifest,
    tarball: join(destination, `${manifest.name.replace("@", "").replace("/", "-")}-${manifest.version}.tgz`),
  }));
}
