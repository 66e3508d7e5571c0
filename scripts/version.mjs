// Turns the pending changesets into versions and changelogs. Changesets takes no notice of development dependencies,
// but a command bundles those, so it is first given a changeset of its own whenever one of them is released.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import getReleasePlan from "@changesets/get-release-plan";
import { pnpm, publishable, root } from "./workspace.mjs";

const packages = new Map(publishable().map(({ manifest }) => [manifest.name, manifest]));
const releases = (await getReleasePlan(root)).releases.filter(({ type }) => type !== "none");

function bundledBy({ devDependencies, peerDependencies }) {
  const names = new Set(Object.keys(devDependencies ?? {}).filter((name) => !peerDependencies?.[name]));
  for (const name of names) for (const next of Object.keys(packages.get(name)?.dependencies ?? {})) names.add(next);
  return names;
}

for (const command of [...packages.values()].filter(({ bin }) => bin)) {
  const inside = releases.filter(({ name }) => bundledBy(command).has(name));
  if (inside.length === 0) continue;
  const type = inside.every((release) => release.type === "patch") ? "patch" : "minor";
  const list = inside.map(({ name, newVersion }) => `${name} ${newVersion}`).join(", ");
  const file = join(root, ".changeset", `bundled-in-${command.name.split("/").at(-1)}.md`);
  writeFileSync(file, `---\n"${command.name}": ${type}\n---\n\nBundles ${list}.\n`);
}
process.stdout.write(await pnpm(["exec", "changeset", "version"]));
