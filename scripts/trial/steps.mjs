// What the trials of installing share.
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../workspace.mjs";

// An audit would send the names of unpublished packages to the default registry.
Object.assign(process.env, {
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
});

export async function step(title, work) {
  const start = performance.now();
  const result = await work();
  console.log(`ok  ${title} (${Math.round((performance.now() - start) / 1000)} s)`);
  return result;
}

/** A project with nothing in it. Its manifest keeps npm from taking a folder above for the project. */
export function emptyProject(folder) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
  return folder;
}

/** A repository of one commit, which holds the checkout as it stands, uncommitted work included. */
export async function copyCheckout(cwd) {
  const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(cwd, file));
  }
  const git = (...args) => run("git", args, { cwd });
  await git("init", "--initial-branch=main");
  const settings = {
    "user.name": "trial",
    "user.email": "trial@localhost",
    "commit.gpgSign": false,
    "tag.gpgSign": false,
  };
  for (const [key, value] of Object.entries(settings)) await git("config", key, `${value}`);
  await git("add", "--all");
  await git("commit", "--no-verify", "--message", "Copy the checkout");
  return cwd;
}
