// The built command, against a redis-server of the tests' own.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { bin, examplePath, workbench } from "../../../apps/cli/test/harness";
import { launcher, timeless, until, writeProbe } from "../../../apps/cli/test/sweeping";
import { openQueue } from "../src/index";

const PASSWORD = "open-sesame";
const { folder, path, json } = workbench();
const elsewhere = workbench();
const launch = launcher(folder);
const probe = writeProbe(path("probe.mjs"));
const tourist = examplePath("tourist");

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

test("an unreachable Redis or a bad address is an error that shows no password", async () => {
  const place = `127.0.0.1:${await freePort()}`;
  for (const args of [["sweep", tourist], ["worker"]]) {
    const { status, stderr } = await launch([...args, "--queue", `redis://:${PASSWORD}@${place}`], {
      env: { HEADRACE_DEBUG: "1" },
    }).ended;
    expect(status).toBe(2);
    expect(stderr).toContain(`Redis at redis://${place} cannot be reached`);
    expect(stderr).not.toContain(PASSWORD);
  }
  for (const url of [place, `http://${place}`, `redis://:open/sesame@${place}`, `redis://${place}/x`, "redis://", ""])
    await expect(openQueue(url)).rejects.toThrow(/^Write the queue's address/);
});

test("an installed command says how to get the package, and finds it in the current folder", async () => {
  cpSync(dirname(bin), elsewhere.path("dist"), { recursive: true });
  writeFileSync(elsewhere.path("package.json"), '{"type": "module"}');
  const args = ["worker", "--queue", `redis://127.0.0.1:${await freePort()}`];
  const installed = { command: elsewhere.path("dist/bin.js"), env: { NODE_PATH: "" } };
  expect(await launch(args, installed).ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("npm install @headrace/queue"),
  });
  mkdirSync(path("node_modules/@headrace"), { recursive: true });
  symlinkSync(fileURLToPath(new URL("..", import.meta.url)), path("node_modules/@headrace/queue"));
  expect((await launch(args, installed).ended).stderr).toContain("cannot be reached");
});

const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;
if (!hasRedis) process.stderr.write("The queue's tests are skipped: redis-server is not on PATH.\n");

describe.skipIf(!hasRedis)("with redis-server", () => {
  let [server, redis, port, url] = [];
  async function startRedis() {
    const settings = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--requirepass", PASSWORD];
    server = spawn("redis-server", settings, { cwd: folder });
    let log = "";
    server.stdout.on("data", (text) => (log += text));
    await until(() => /ready to accept/i.test(log));
  }
  async function stopRedis() {
    if (server.kill("SIGKILL")) await once(server, "exit");
  }
  beforeAll(async () => {
    port = await freePort();
    url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
    await startRedis();
    redis = new Redis(url).on("error", () => {});
  });
  afterAll(async () => {
    redis?.disconnect();
    await stopRedis();
  });
  beforeEach(async () => {
    probe.forget();
    await redis.flushall();
  });

  const study = probe.sweep;
  const sweep = (args, cache) => launch([...args, "--queue", url, "--cache", cache, "--json"]);
  const worker = (HOLD = "", plugin = "./probe.mjs") =>
    launch(["worker", "--queue", url, "--threads", "1", "--lock", "2", "--plugin", plugin], { env: { HOLD } });
  const tableOf = async ({ ended }, code = 0) => {
    const { status, stdout, stderr } = await ended;
    expect(status, stderr).toBe(code);
    return JSON.parse(stdout);
  };
  const jobs = () => redis.keys("bull:headrace:????????????????-*");
  const waiting = () => redis.llen("bull:headrace:wait");

  test("two workers, one killed midway, give the table of a local run", async () => {
    const args = [...study("a,b,c"), "--vary", "constraints.0.probability=0.9,1"];
    const local = json(...args, "--cache", "local");
    probe.forget();
    const running = sweep([...args, "--policies", "kept"], "killed");
    const doomed = worker("b");
    await until(() => probe.solved().includes("b"));
    worker();
    await until(() => probe.solved().length === 6);
    // A busy worker keeps its job for longer than a lock lasts.
    await sleep(3000);
    expect(probe.solved()).toHaveLength(6);
    await doomed.stop("SIGKILL");
    const table = await tableOf(running);
    expect(timeless(table)).toEqual(timeless(local));
    expect(probe.solved().sort().join("")).toBe("aabbbcc");
    expect(json("simulate", table.rows[0].policy, "--plugin", "./probe.mjs", "--scenarios", "10").scenarios).toBe(10);
    expect(await jobs()).toEqual([]);
  });

  test("a sweep says that it waits, resumes with no job twice, and leaves another sweep's jobs alone", async () => {
    const killed = sweep(study("a,b,c"), "one");
    const other = sweep(study("1:100:1"), "two");
    await killed.says("Waiting for a worker");
    await until(async () => (await waiting()) === 3 + 32);
    expect((await killed.stop("SIGKILL")).stderr).not.toContain(PASSWORD);
    const resumed = sweep(study("a,b,c"), "one");
    const twin = sweep(study("a,b"), "three");
    await resumed.says("Waiting for a worker");
    await until(async () => (await waiting()) >= 3 + 32 + 2);
    expect((await other.stop("SIGINT")).status).toBe(130);
    expect(await jobs()).toHaveLength(5);
    worker();
    expect((await tableOf(resumed)).counts.solved).toBe(3);
    expect((await tableOf(twin)).counts.solved).toBe(2);
    expect(probe.solved().sort().join("")).toBe("aabbc");
  });

  test("Ctrl-C gives a worker's job back, and a sweep outlasts a Redis that forgets", async () => {
    const running = sweep(study("a"), "back");
    const first = worker("a");
    await until(() => probe.solved().length === 1);
    expect((await first.stop("SIGINT")).status).toBe(130);
    expect(await waiting()).toBe(1);
    await stopRedis();
    await running.says("is lost");
    await startRedis();
    worker();
    expect((await tableOf(running)).counts.solved).toBe(1);
  });

  test("a worker runs only its own plugins, and needs no file", async () => {
    mkdirSync(path("studies"));
    const text = readFileSync(tourist, "utf8");
    writeFileSync(path("studies/a.yaml"), `${text}\nplugins: [../probe.mjs]\nsolver: {use: probe, tag: a}`);
    writeFileSync(path("studies/b.yaml"), `${text}\nplugins: [../probe.mjs]`);
    const running = sweep(["sweep", "studies"], "plugins");
    await until(async () => (await waiting()) === 2);
    for (const key of await jobs()) expect(await redis.hget(key, "data")).not.toMatch(/probe\.mjs|\.yaml/);
    const bare = launch(["worker", "--queue", url, "--threads", "1"]);
    const { rows } = await tableOf(running, 2);
    expect(rows).toMatchObject([
      { status: "failed", message: expect.stringMatching(/needs the solver "probe".*--plugin/) },
      { status: "solved" },
    ]);
    await bare.stop("SIGINT");
    writeFileSync(path("other.mjs"), `${readFileSync(path("probe.mjs"))}\n// Changed.`);
    worker("", "./other.mjs");
    expect((await tableOf(sweep(["sweep", "studies"], "plugins"), 2)).rows[0].message).toContain("differs");
    expect(probe.solved()).toEqual([]);
  });

  test("a wrong password is told as such", async () => {
    await expect(openQueue(`redis://127.0.0.1:${port}`, { password: "wrong" })).rejects.toThrow("refuses the login");
  });
});
