import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { afterEach, vi } from "vitest";
import { bin, examplePath } from "./harness";

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 20 });

export const timeless = ({ rows }) => rows.map(({ seconds, reused, policy, ...row }) => row);

/** Starts commands in the background. Any that a test leaves running is killed. */
export function launcher(cwd) {
  const children = [];
  afterEach(() => {
    for (const child of children.splice(0)) child.kill("SIGKILL");
  });
  return (args, { env, command = bin } = {}) => {
    const child = spawn(process.execPath, [command, ...args], { cwd, env: { ...process.env, ...env } });
    children.push(child);
    const heard = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (heard[stream] += text));
    const ended = once(child, "close").then(([status]) => ({ status, ...heard }));
    return {
      ended,
      says: (text) => until(() => heard.stderr.includes(text)),
      stop(signal) {
        child.kill(signal);
        return ended;
      },
    };
  };
}

/**
 * Writes a solver that is `exact` but for its `tag`. It logs the tag, ends its thread at "exit" and "throw", and keeps its
 * thread busy for ever at the tag in HOLD.
 */
export function writeProbe(file) {
  writeFileSync(
    file,
    `import { appendFileSync } from "node:fs";
    export default {
      kind: "solver", apiVersion: 1, name: "probe", description: "Logs.", supports: ["constraints"],
      options: { type: "object", properties: { tag: {} } },
      create({ tag }, context) {
        const exact = context.registry.find("solver", "exact").create({}, context);
        return { ...exact, async solve(...args) {
          appendFileSync(${JSON.stringify(`${file}.log`)}, tag + "\\n");
          if (tag === "exit") process.exit(7);
          if (tag === "throw") await new Promise(() => setImmediate(() => { throw new Error("stray"); }));
          while (process.env.HOLD === String(tag)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
          return exact.solve(...args);
        } };
      },
    };`,
  );
  return {
    sweep: (tags) => [
      "sweep",
      examplePath("tourist"),
      "--plugin",
      file,
      "--set",
      "solver.use=probe",
      "--vary",
      `solver.tag=${tags}`,
    ],
    solved: () => (existsSync(`${file}.log`) ? readFileSync(`${file}.log`, "utf8").split("\n").filter(Boolean) : []),
    forget: () => writeFileSync(`${file}.log`, ""),
  };
}
