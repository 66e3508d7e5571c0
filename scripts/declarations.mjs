// Writes the declarations of every package. Starting TypeScript costs more than a package does, so one program emits
// them all, and tsup only bundles the result. Types are checked by `npm run typecheck`.
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { build } from "tsup";
import ts from "typescript";
import { entriesOf, publishable, root } from "./workspace.mjs";

const staging = join(root, ".turbo/declarations");
const packages = publishable().filter((each) => entriesOf(each).length > 0);
const inFolder = (types, folder) => types.replace(/dist([\\/][^\\/]+)$/, `${folder}$1`);
const sourceOf = ({ types }) => inFolder(types, "src").replace(/\.d\.ts$/, ".ts");
const staged = (path) => join(staging, relative(root, path));

/** A type that is reached by a path into another package would be copied, and then differ from the original. */
function refuseCopies(file, text) {
  const home = packages.map(({ folder }) => staged(folder) + sep).find((folder) => resolve(file).startsWith(folder));
  for (const { fileName } of ts.preProcessFile(text).importedFiles) {
    if (fileName.startsWith(".") && !resolve(dirname(file), fileName).startsWith(home)) {
      throw new Error(`${relative(staging, file)} needs a type from ${fileName}. Annotate it with an exported type.`);
    }
  }
}

function emit() {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const program = ts.createProgram(packages.flatMap(entriesOf).map(sourceOf), {
    ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: root,
    outDir: staging,
  });
  const { diagnostics } = program.emit(undefined, (file, text) => {
    refuseCopies(file, text);
    ts.sys.writeFile(file, text);
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

function bundle(entries, outDir) {
  const nameOf = (types) => relative(outDir, types).replace(/\.d\.ts$/, "");
  const entry = Object.fromEntries(entries.map(({ types }) => [nameOf(types), staged(inFolder(types, "src"))]));
  return build({
    config: false,
    entry,
    outDir,
    format: "esm",
    dts: { only: true },
    tsconfig: join(root, "tsconfig.base.json"),
    external: [/^(@|[\w-]+($|[/:]\w))/],
  });
}

rmSync(staging, { recursive: true, force: true });
emit();
for (const dist of packages.map(({ folder }) => join(folder, "dist"))) {
  mkdirSync(dist, { recursive: true });
  for (const name of readdirSync(dist)) if (name.endsWith(".d.ts")) rmSync(join(dist, name));
}
// The entries of one package share chunks, which must land in its own folder. Lone entries can go together.
const lone = packages.filter((each) => entriesOf(each).length === 1);
await Promise.all([
  bundle(lone.flatMap(entriesOf), root),
  ...packages.filter((each) => !lone.includes(each)).map((each) => bundle(entriesOf(each), join(each.folder, "dist"))),
]);
