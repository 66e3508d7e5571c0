// Checks each package as a user gets it, packed: with publint, with attw, and against this project's own rules.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import ts from "typescript";
import { inTemporaryFolder, pack, readJson, root } from "./workspace.mjs";

const CORE = "@headrace/core";
const { engines, license } = readJson(root, "package.json");

async function publintFaults(bytes) {
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: "warning", strict: true });
  return messages.map((message) => `publint: ${formatMessage(message, pkg, { color: false })}`);
}

/** The packages are ES modules, so how `require` and Node 10 would resolve them is no fault. */
async function attwFaults(packed) {
  const { types, problems } = await checkPackage(packed);
  if (!types) return ["attw: it has no types."];
  return problems
    .filter(({ resolutionKind, resolutionOption }) => !/node10|cjs/.test(resolutionKind ?? resolutionOption))
    .map((problem) => `attw: ${JSON.stringify(problem)}`);
}

/** In the workspace every package can see all the others, which hides an import that is not declared. */
function undeclaredImports(packed, { name, dependencies, peerDependencies }) {
  const declared = [name, ...Object.keys({ ...dependencies, ...peerDependencies })];
  const imported = packed
    .listFiles()
    .filter((file) => /\.[jt]s$/.test(file))
    .flatMap((file) => ts.preProcessFile(packed.readFile(file)).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((specifier) => !specifier.startsWith(".") && !isBuiltin(specifier));
  return [...new Set(imported)]
    .filter((specifier) => !declared.some((each) => `${specifier}/`.startsWith(`${each}/`)))
    .map((specifier) => `It imports ${specifier}, which is neither a dependency nor a peer.`);
}

function ownFaults(packed, manifest) {
  const has = (file) => packed.fileExists(`/node_modules/${manifest.name}/${file}`);
  const corePeer = manifest.peerDependencies?.[CORE];
  return [
    !has("README.md") && "It needs a README.md.",
    !has("LICENSE") && "It needs a LICENSE.",
    !manifest.description && "It needs a description.",
    manifest.license !== license && `Its license must be ${license}.`,
    manifest.engines?.node !== engines.node && `Its engines.node must be ${engines.node}.`,
    manifest.dependencies?.[CORE] && `${CORE} must be a peer, so that a project holds one copy of it.`,
    corePeer && corePeer !== "workspace:^" && `Its range for ${CORE} must be workspace:^.`,
  ].filter(Boolean);
}

await inTemporaryFolder(async (folder) => {
  const packages = await pack(folder);
  for (const { manifest, tarball } of packages) {
    const bytes = new Uint8Array(readFileSync(tarball));
    const packed = createPackageFromTarballData(bytes);
    const faults = [...ownFaults(packed, manifest), ...(await publintFaults(bytes))];
    if (manifest.exports) faults.push(...undeclaredImports(packed, manifest), ...(await attwFaults(packed)));
    for (const fault of faults) console.error(`${manifest.name}: ${fault}`);
    if (faults.length > 0) process.exitCode = 1;
  }
  if (!process.exitCode) console.log(`${packages.length} packages pass publint, attw and the project's rules.`);
});
