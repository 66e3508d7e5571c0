// npm runs this when it installs the repository from a git URL, and then keeps only the bundled command.
// It imports no package, since a global install may have fetched none.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

// pnpm runs it too, on every install in a clone, where the build is a step of its own.
if (process.env.npm_config_user_agent?.startsWith("pnpm/")) process.exit(0);

const { packageManager } = JSON.parse(readFileSync("package.json", "utf8"));
// npm hands its flags down, and these would send pnpm's work elsewhere or leave out the build's tools.
const INHERITED = /^(npm_config_(global|location|prefix|force|omit|only|production|user_agent)|NODE_ENV)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));

for (const step of [
  "install --frozen-lockfile --config.confirmModulesPurge=false --filter headrace --filter @headrace/cli...",
  "exec node scripts/turbo.mjs run build --filter @headrace/cli --output-logs=errors-only",
]) {
  const { status } = spawnSync(`npx -y ${packageManager} ${step}`, { env, shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
