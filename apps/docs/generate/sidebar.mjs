import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const GROUPS = {
  Start: ["overview", "first-study", "tutorial", "playground", "glossary"],
  Studies: ["study-file", "own-records", "memory", "today", "records", "plants", "rules", "networks", "markets"],
  Results: ["results", "report", "backtest", "sweep", "validation"],
  Methods: ["methods", "exact", "valleys", "sddp", "criteria", "viability", "milestones", "threads", "speed"],
  Extending: ["library", "plugins", "testing-plugins", "assembling-a-solver", "architecture", "releasing"],
  Reference: ["commands", "reference/study", "reference/plugins", "policy-files"],
};

/** A page that no group lists stands under "More". */
export function sidebarOf(folder) {
  const pagesIn = (part) =>
    readdirSync(join(folder, part))
      .filter((name) => name.endsWith(".md") && name !== "index.md")
      .map((name) => part + name.slice(0, -".md".length));
  const item = (page) => ({
    text:
      page === "overview"
        ? "Overview"
        : (/^# (.*)/m.exec(readFileSync(join(folder, `${page}.md`), "utf8"))?.[1] ?? page),
    link: `/${page}`,
  });
  const listed = Object.values(GROUPS).flat();
  const api = { text: "API reference", link: "/reference/api/", collapsed: true };
  return Object.entries({ ...GROUPS, More: pagesIn("").filter((page) => !listed.includes(page)) })
    .map(([text, pages]) => ({
      text,
      items: [
        ...pages.filter((page) => existsSync(join(folder, `${page}.md`))).map(item),
        ...(text === "Reference" ? [{ ...api, items: pagesIn("reference/api/").map(item) }] : []),
      ],
    }))
    .filter(({ items }) => items.length > 0);
}
