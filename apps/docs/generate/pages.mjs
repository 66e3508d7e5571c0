// Gathers the site's pages in one folder: the manual as it is, the files that it links to, and the references.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { root } from "../../../scripts/workspace.mjs";
import { apiPages } from "./api.mjs";
import { fenced } from "./markdown.mjs";
import { pluginsPage, studyPage } from "./schema.mjs";

const PICTURE = /\.(png|svg|jpe?g|webp|gif)$/;
const LANGUAGES = { ".ts": "ts", ".mjs": "js", ".js": "js", ".yaml": "yaml", ".yml": "yaml", ".json": "json" };
/** Code is matched first, so that what looks like a link inside it is left alone. */
const LINK = /^```[\s\S]*?^```|`[^`\n]*`|\]\((?![a-z]+:|#)([^)#\s]+)/gm;

const isFolder = (file) => statSync(join(root, file)).isDirectory();

/** Where a file of the repository stands in the site. */
function placeOf(file) {
  if (file === "README.md") return "overview.md";
  if (file.startsWith("docs/") && (file.endsWith(".md") || PICTURE.test(file))) return file.slice("docs/".length);
  // A name that starts with a dot would be hidden, and a page's name holds no other extension.
  return PICTURE.test(file) ? `files/${file}` : `files/${file.replaceAll(".", "-")}.md`;
}

function markdownOf(file) {
  if (isFolder(file)) {
    const names = readdirSync(join(root, file)).filter((name) => !["node_modules", "dist"].includes(name));
    return `# ${file}\n\n${names.map((name) => `- [${name}](${posix.basename(file)}/${name})`).join("\n")}\n`;
  }
  const text = readFileSync(join(root, file), "utf8");
  if (file === "docs/playground.md")
    return `---\npageClass: wide\nsidebar: false\naside: false\nprev: false\nnext: false\n---\n${text.replace("<!-- playground -->", "<Playground />")}`;
  if (file.endsWith(".md")) return text;
  return `---\nsearch: false\n---\n# ${file}\n\n${fenced(LANGUAGES[posix.extname(file)] ?? "text", text)}\n`;
}

export function writePages(folder) {
  const write = (page, content) => {
    mkdirSync(dirname(join(folder, page)), { recursive: true });
    writeFileSync(join(folder, page), content);
  };
  rmSync(folder, { recursive: true, force: true });
  cpSync(join(root, "apps/docs/pages"), folder, { recursive: true });

  const manual = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
  // A Set's iteration takes in what is added on the way, so this follows links to their end.
  const files = new Set(["README.md", ...manual.map((name) => `docs/${name}`)]);
  for (const file of files) {
    const place = placeOf(file);
    const relink = (match, link) => {
      if (!link) return match;
      const target = posix.join(posix.dirname(file), link).replace(/\/$/, "");
      if (!existsSync(join(root, target))) throw new Error(`${file} links to ${link}, which is not there.`);
      files.add(target);
      return `](./${posix.relative(posix.dirname(place), placeOf(target))}`;
    };
    write(place, PICTURE.test(file) ? readFileSync(join(root, file)) : markdownOf(file).replace(LINK, relink));
  }

  write("reference/study.md", studyPage());
  write("reference/plugins.md", pluginsPage());
  for (const [page, text] of apiPages()) write(`reference/api/${page}.md`, text);
}
