// Writes the public API of each built package to api/, or with --check fails if it differs from what is there.
// Comments are left out and names are sorted, so a snapshot changes only when a promise does.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import ts from "typescript";
import { entriesOf, publishable, root } from "./workspace.mjs";

const snapshots = join(root, "api");
const packages = publishable().filter((each) => entriesOf(each).length > 0);
const program = ts.createProgram(
  packages.flatMap(entriesOf).map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const byName = (a, b) => Number(a.name > b.name) - Number(a.name < b.name);
const fenced = (title, lines) => `## ${title}\n\n\`\`\`ts\n${lines.join("\n\n")}\n\`\`\`\n`;

/** The top-level statements that declare a symbol in this package. */
const statementsOf = (symbol, folder) =>
  (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent))
    .filter((node) => resolve(node.parent.fileName).startsWith(join(folder, "dist") + sep));

const print = (statement) =>
  printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.parent)
    .replace(/^(export )?(declare )?/, "")
    .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));

function describeExport(exported, folder) {
  const symbol = original(exported);
  const statements = statementsOf(symbol, folder).map(print);
  if (statements.length === 0) return `export { ${exported.name} }; // from another package`;
  if (symbol.name !== exported.name) return `export { ${symbol.name} as ${exported.name} };`;
  return statements.map((text) => `export ${text}`).join("\n");
}

function describePackage({ folder, manifest }) {
  const entries = entriesOf({ folder, manifest }).map(({ specifier, types }) => {
    const file = program.getSourceFile(types);
    if (!file) throw new Error(`${types} is missing. Run \`npm run setup\`.`);
    return { specifier, exports: checker.getExportsOfModule(checker.getSymbolAtLocation(file)).toSorted(byName) };
  });
  const exports = entries.flatMap((entry) => entry.exports);
  // A Set's iteration takes in what is added on the way, so this follows references to their end.
  const reached = new Set(exports.map(original));
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reached.add(original(symbol));
    ts.forEachChild(node, visit);
  };
  for (const symbol of reached) statementsOf(symbol, folder).forEach(visit);
  for (const each of exports) if (original(each).name === each.name) reached.delete(original(each));
  const unnamed = [...reached].toSorted(byName).flatMap((symbol) => statementsOf(symbol, folder).map(print));
  return [
    `# ${manifest.name}\n\nWritten by \`npm run api\`.\n`,
    ...entries.map(({ specifier, exports }) =>
      fenced(
        specifier,
        exports.map((each) => describeExport(each, folder)),
      ),
    ),
    ...(unnamed.length > 0 ? [fenced("Reached through the exports", unnamed)] : []),
  ].join("\n");
}

const built = new Map(packages.map((each) => [`${each.manifest.name.split("/").at(-1)}.md`, describePackage(each)]));
if (process.argv.includes("--check")) {
  const stored = (name) => (existsSync(join(snapshots, name)) ? readFileSync(join(snapshots, name), "utf8") : "");
  const changed = [...new Set([...built.keys(), ...readdirSync(snapshots)])].filter(
    (name) => built.get(name) !== stored(name),
  );
  if (changed.length > 0) {
    console.error(`The public API differs from ${changed.map((name) => `api/${name}`).join(", ")}.`);
    console.error("Run `npm run api` and read `git diff api`. If the change is meant, commit it with a changeset.");
    process.exitCode = 1;
  } else console.log(`The public API of ${built.size} packages matches api/.`);
} else {
  rmSync(snapshots, { recursive: true, force: true });
  mkdirSync(snapshots);
  for (const [name, text] of built) writeFileSync(join(snapshots, name), text);
}
