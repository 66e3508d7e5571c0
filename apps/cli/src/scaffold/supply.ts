// Where a new plugin package gets Headrace's packages from, since they are on no public registry.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { HeadraceError } from "@headrace/core";
import { readBytes } from "@headrace/study/node";
import { parseTar } from "nanotar";
import { version as coreVersion } from "../../../../packages/core/package.json";
import { version as testkitVersion } from "../../../../packages/testkit/package.json";

export interface Supply {
  /** The `devDependencies` that are Headrace's. */
  dependencies: Record<string, string>;
  /** The version of core among them. */
  core: string;
  /** Says where they come from, to the user. */
  note: string;
}

interface Manifest {
  name: string;
  version: string;
  dependencies?: object;
  peerDependencies?: object;
}

const [CORE, TESTKIT] = ["@headrace/core", "@headrace/testkit"];
const REPACK = "Run `npm run pack` in Headrace's clone, and give its tarballs folder to --packages.";

function refuse(file: string, what: string): never {
  throw new HeadraceError("invalid", [{ file, message: `${what} ${REPACK}` }]);
}

function manifestIn(tarball: string): Manifest {
  const bytes = readBytes(tarball);
  try {
    const [{ text }] = parseTar(new Uint8Array(gunzipSync(bytes)), {
      filter: ({ name }) => name === "package/package.json",
    });
    return JSON.parse(text);
  } catch {
    return refuse(tarball, "This is not a packed package.");
  }
}

/** Every package that is needed is named, since npm would look for any other in a registry. */
function fromTarballs(folder: string): Supply {
  let files: string[];
  try {
    files = readdirSync(folder).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  } catch {
    return refuse(folder, "This folder cannot be read.");
  }
  const dependencies: Record<string, string> = {};
  let core = coreVersion;
  const needed = new Set([CORE, TESTKIT]);
  for (const name of needed) {
    const pattern = new RegExp(`^${name.slice(1).replace("/", "-")}-\\d+\\.\\d+\\.\\d.*\\.tgz$`);
    const file = files.findLast((file) => pattern.test(file)) ?? refuse(folder, `It has no tarball of ${name}.`);
    const manifest = manifestIn(join(folder, file));
    dependencies[name] = `file:${resolve(folder, file)}`;
    if (name === CORE) core = manifest.version;
    for (const other of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }))
      if (/^@headrace\/[\w-]+$/.test(other)) needed.add(other);
  }
  return { dependencies, core, note: `Headrace's packages are installed from the tarballs in ${resolve(folder)}.` };
}

function fromClone(clone: string): Supply {
  return {
    dependencies: {
      [CORE]: `file:${join(clone, "packages", "core")}`,
      [TESTKIT]: `file:${join(clone, "packages", "testkit")}`,
    },
    core: coreVersion,
    note: `Headrace's packages are linked from the clone in ${clone}.`,
  };
}

const FROM_REGISTRY: Supply = {
  dependencies: { [CORE]: `^${coreVersion}`, [TESTKIT]: `^${testkitVersion}` },
  core: coreVersion,
  note: `Headrace's packages are on no public registry, so npm must have your own for them: \`npm config set @headrace:registry URL\`.
Without one, make the package again with --packages DIR, where DIR is the folder that \`npm run pack\` fills in Headrace's clone.`,
};

function readJson<Value>(...path: string[]): Value | undefined {
  try {
    return JSON.parse(readFileSync(join(...path), "utf8"));
  } catch {
    return undefined;
  }
}

/** Where this command came from: a clone, or a folder of tarballs that npm remembers. */
function ownSupply(): Supply | undefined {
  // The bundle is in apps/cli/dist of a clone, or else in node_modules/@headrace/cli/dist of a project.
  const bundle = dirname(fileURLToPath(import.meta.url));
  const above = resolve(bundle, "../../..");
  if (readJson<Manifest>(above, "packages/testkit/package.json")?.name === TESTKIT)
    if (existsSync(join(above, "packages/testkit/node_modules"))) return fromClone(above);
  const lock = readJson<{ packages?: Record<string, { resolved?: string }> }>(above, ".package-lock.json");
  const tarball = /^file:(.*\.tgz)$/.exec(lock?.packages?.["node_modules/@headrace/cli"]?.resolved ?? "")?.[1];
  try {
    return tarball ? fromTarballs(dirname(resolve(above, "..", tarball))) : undefined;
  } catch {
    // The command's tarball may have been copied alone.
    return undefined;
  }
}

/** `packages` is a folder of tarballs, or false for version ranges. */
export function findSupply(packages: string | false | undefined): Supply {
  if (packages === undefined) return ownSupply() ?? FROM_REGISTRY;
  return packages === false ? FROM_REGISTRY : fromTarballs(packages);
}
