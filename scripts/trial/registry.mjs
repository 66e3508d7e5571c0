import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../workspace.mjs";

/**
 * Runs `work` while a verdaccio serves `@headrace/*`. `work` is given `connect`, which points a project's folder at it.
 * Every other package still comes from wherever npm is set to look.
 */
export async function withRegistry(folder, work) {
  mkdirSync(folder);
  const server = fork(new URL("verdaccio.mjs", import.meta.url), [folder]);
  const stopped = once(server, "exit");
  try {
    const [port] = await Promise.race([once(server, "message"), stopped.then(() => [])]);
    assert(port, "verdaccio did not start.");
    const url = `http://127.0.0.1:${port}/`;
    const connect = async (cwd) => {
      // npm will not publish without a token. This registry asks for none, so any word does.
      const lines = [`@headrace:registry=${url}`, `//127.0.0.1:${port}/:_authToken=none`];
      writeFileSync(join(cwd, ".npmrc"), `${lines.join("\n")}\n`);
      const settings = JSON.parse(await run("npm", ["config", "list", "--json", "--prefix", cwd], { cwd }));
      assert.equal(settings["@headrace:registry"], url, "The environment sets a registry for @headrace. Unset it.");
    };
    return await work({ url, connect });
  } finally {
    server.kill();
    await stopped;
  }
}
