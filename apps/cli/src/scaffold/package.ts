import type { PluginKind } from "@headrace/core";
import { pluginSource, STARTERS } from "./starters";
import { sampleStudy, usage } from "./study";
import type { Supply } from "./supply";

export interface Blueprint {
  kind: PluginKind;
  /** What a study writes after `use:`. */
  name: string;
  packageName: string;
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

const TSCONFIG = {
  compilerOptions: {
    target: "ES2022",
    lib: ["ES2023", "DOM"],
    module: "NodeNext",
    strict: true,
    declaration: true,
    skipLibCheck: true,
    types: [],
    rootDir: "src",
    outDir: "dist",
  },
  include: ["src"],
};

const YEARS = `test("two steps running may release 40 hm3, and no more", () =>
  testConstraint(plugin, {
    options,
    // Each year is the storage at instants 0, 1, 2 and so on. What the lake loses is released.
    holds: [
      [80, 50, 40, 10],
      [80, 60, 40, 20],
    ],
    fails: [
      [80, 70, 40, 29],
      [80, 39, 39, 39],
    ],
  }));
`;

function testSource({ kind, packageName }: Blueprint): string {
  const { options, small, example } = STARTERS[kind];
  const literal = (values: object): string =>
    `{ ${Object.entries(values)
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
      .join(", ")} }`;
  const checked = small ? `options: ${literal({ ...options, ...small })}` : "options";
  const parts = [
    `${example ? 'import assert from "node:assert/strict";\n' : ""}import { test } from "node:test";
import { checkPlugin${kind === "constraint" ? ", testConstraint" : ""} } from "@headrace/testkit";
import plugin from "${packageName}";
`,
    `const options = ${literal(options)};\n`,
    kind === "constraint" && YEARS,
    example && `test("${example.title}", () => {\n  assert.deepEqual(${example.call}, ${example.gives});\n});\n`,
    `// This solves small random studies, with lakes of 6 hm3 at most, and compares with brute force.
test("it keeps the contract of its kind", () => checkPlugin(plugin, { ${checked} }));\n`,
  ];
  return parts.filter(Boolean).join("\n");
}

function readme({ kind, name, packageName }: Blueprint): string {
  return `# ${packageName}

The Headrace ${kind} plugin \`${name}\`. ${STARTERS[kind].description}

Install this package in a study's folder, and add to the study:

\`\`\`yaml
${usage(kind, name, packageName)}
\`\`\`

\`headrace plugins STUDY\` lists its options. To open a policy that was solved with it, add \`--plugin ${packageName}\`.

## Working on it

The plugin is \`src/index.ts\`. Its contract is in Headrace's \`docs/plugins.md\`.

| Command | Does |
|---|---|
| \`npm install\` | Installs and builds |
| \`npm test\` | Builds, and runs the tests in \`test\` |
| \`headrace solve study.yaml\` | Solves a small study with the last build |

Headrace's packages are on no public registry. \`devDependencies\` names either files on this machine, or versions in the
registry that your npm has for \`@headrace\`.
`;
}

/** The files of a plugin package, by path. */
export function packageFiles(blueprint: Blueprint, { dependencies, core }: Supply): Record<string, string> {
  const { kind, name, packageName } = blueprint;
  const headrace = Object.entries(dependencies).sort(([a], [b]) => a.localeCompare(b, "en"));
  return {
    "package.json": json({
      name: packageName,
      version: "0.1.0",
      description: STARTERS[kind].description,
      keywords: ["headrace-plugin", `headrace-${kind}`],
      type: "module",
      engines: { node: ">=20.19" },
      files: ["dist"],
      exports: { ".": { types: "./dist/index.d.ts", default: "./dist/index.js" } },
      scripts: { build: "tsc", prepare: "tsc", test: "tsc && node --test" },
      peerDependencies: { "@headrace/core": `^${core}` },
      devDependencies: { ...Object.fromEntries(headrace), typescript: "^5.9.3" },
    }),
    "tsconfig.json": json(TSCONFIG),
    ".gitignore": "dist\nnode_modules\n*.tgz\n",
    "README.md": readme(blueprint),
    "src/index.ts": pluginSource(kind, name),
    "test/plugin.test.js": testSource(blueprint),
    "study.yaml": sampleStudy(kind, name, packageName),
  };
}
