// The API reference, from the declarations that the packages ship, with their comments.
import { resolve, sep } from "node:path";
import Slugger from "github-slugger";
import ts from "typescript";
import { entriesOf, publishable } from "../../../scripts/workspace.mjs";
import { blocks, code, fenced, prose, table } from "./markdown.mjs";

const { Alias, Function: Callable, Class, Variable } = ts.SymbolFlags;
const pageOf = ({ manifest }) => manifest.name.split("/").at(-1);
const rank = ({ flags }) => (flags & (Callable | Class | Variable) ? 0 : 1);

/** The declaration as a reader wants it: no `declare`, no private members, and two spaces of indent. */
const textOf = (node) =>
  (ts.isVariableDeclaration(node) ? node.parent.parent : node)
    .getText()
    .replace(/^(export )?(declare )?/, "")
    .replace(/^ *(private .*|#private;)\n/gm, "")
    .replace(/^ +/gm, (indent) => " ".repeat(2 * Math.floor(indent.length / 4) + (indent.length % 4)));

function readPackages() {
  const packages = publishable().filter((each) => entriesOf(each).length > 0);
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(
    packages.flatMap((each) => entriesOf(each).map(({ types }) => types)),
    options,
  );
  const checker = program.getTypeChecker();
  const follow = (symbol) => (symbol && symbol.flags & Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const homeOf = (symbol) => {
    const node = symbol?.declarations?.[0];
    if (!node || !(ts.isSourceFile(node.parent ?? node) || ts.isVariableDeclaration(node))) return undefined;
    return packages.find(({ folder }) => resolve(node.getSourceFile().fileName).startsWith(`${folder}${sep}dist`));
  };
  const itemOf = (name, symbol) => {
    const uses = new Set();
    const visit = (node) => {
      const used = ts.isIdentifier(node) ? follow(checker.getSymbolAtLocation(node)) : undefined;
      if (used !== symbol && homeOf(used)) uses.add(used);
      ts.forEachChild(node, visit);
    };
    symbol.declarations?.forEach(visit);
    return { name, symbol, uses: [...uses], comment: ts.displayPartsToString(symbol.getDocumentationComment(checker)) };
  };

  const read = packages.map((each) => ({
    ...each,
    hidden: [],
    entries: entriesOf(each).map(({ specifier, types }) => {
      const file = program.getSourceFile(types);
      if (!file) throw new Error(`${types} is missing. Run \`npm run setup\` before building the site.`);
      const items = checker
        .getExportsOfModule(checker.getSymbolAtLocation(file))
        .map((exported) => itemOf(exported.name, follow(exported)))
        .sort((a, b) => rank(a.symbol) - rank(b.symbol) || a.name.localeCompare(b.name, "en"));
      return { specifier, items };
    }),
  }));
  // Types that exports mention, but that have no name to import, are listed in their own package.
  const items = read.flatMap(({ entries }) => entries.flatMap((entry) => entry.items));
  for (const { uses } of items) {
    for (const symbol of uses.filter((used) => !items.some((item) => item.symbol === used))) {
      items.push(itemOf(symbol.name, symbol));
      read[packages.indexOf(homeOf(symbol))].hidden.push(items.at(-1));
    }
  }
  return read.map((each, index) => ({ ...each, owns: (symbol) => homeOf(symbol) === packages[index] }));
}

/** The pages by name: an index, and one for each package. */
export function apiPages() {
  const packages = readPackages();
  const sectionsOf = ({ entries, hidden }) => [
    ...entries.map(({ specifier, items }) => ({ title: `From ${specifier}`, items })),
    ...(hidden.length > 0 ? [{ title: "Types that the exports mention", items: hidden }] : []),
  ];
  const places = new Map();
  for (const each of packages) {
    const slugger = new Slugger();
    for (const item of sectionsOf(each).flatMap(({ items }) => items)) {
      const link = `[${code(item.name)}](${pageOf(each)}.md#${slugger.slug(item.name)})`;
      if (each.owns(item.symbol) && item.name !== "default" && !places.has(item.symbol))
        places.set(item.symbol, { item, link });
    }
  }
  const describe = (item) => {
    const place = places.get(item.symbol);
    if (place && place.item !== item) return [`### ${item.name}`, `The same as ${place.link}.`];
    const links = item.uses.flatMap((symbol) => places.get(symbol)?.link ?? []);
    return [
      `### ${item.name}`,
      prose(item.comment),
      item.symbol.declarations && fenced("ts", item.symbol.declarations.map(textOf).join("\n")),
      links.length > 0 && `See ${links.join(", ")}.`,
    ];
  };
  const index = blocks(
    "# API reference",
    "Every export of every package, from the types that they ship. [The library](../../library.md) shows them at work.",
    table(
      ["Package", "Job"],
      packages.map((each) => [`[${code(each.manifest.name)}](${pageOf(each)}.md)`, prose(each.manifest.description)]),
    ),
  );
  return new Map([
    ["index", index],
    ...packages.map((each) => [
      pageOf(each),
      blocks(
        `# ${each.manifest.name}`,
        `${prose(each.manifest.description)}. Version ${each.manifest.version}.`,
        sectionsOf(each).map(({ title, items }) => [`## ${title}`, items.map(describe)]),
      ),
    ]),
  ]);
}
