// Ajv takes longer to load and to compile the study's schema than the solver takes on a lake. So the bundle gets a
// stand-in for it, which holds ajv's own output for the standard plugins, cut down to a yes or no. The real one is
// loaded for any other schema, and to explain a no.
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { studySchema } from "@headrace/study";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import type { Options } from "tsup";
import ajvOptions from "../../packages/study/src/schema/ajv-options.json";

/** An error as ajv writes it, with texts and one level of objects inside. Errors are most of its output. */
const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const ERROR = new RegExp(
  String.raw`\{instancePath(?:${TEXT}|[^{}"])*?,schemaPath:(?:${TEXT}|[^{}"]|\{(?:${TEXT}|[^{}"])*\})*\}`,
  "g",
);

function standIn(): string {
  const schema = studySchema(createRegistry(standardPlugins));
  const ajv = new Ajv({ ...ajvOptions, allErrors: false, verbose: false, messages: false, code: { source: true } });
  return `
    const precompiled = (module = {}) => { ${standalone(ajv, ajv.compile(schema)).replace(ERROR, "0")}; return module.exports; };
    export class Ajv {
      constructor(options) { this.options = options; }
      compile(schema) {
        const compile = () => new (createRequire(import.meta.url)("./ajv.js").Ajv)(this.options).compile(schema);
        if (JSON.stringify(schema) !== ${JSON.stringify(JSON.stringify(schema))}) return compile();
        const accepts = precompiled();
        let explain;
        return function validate(data) {
          if (accepts(data)) return true;
          explain ??= compile();
          const valid = explain(data);
          validate.errors = explain.errors;
          return valid;
        };
      }
    }
    import { createRequire } from "node:module";`.replace('"use strict";', "");
}

export const precompiledAjv: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "precompiled-ajv",
  setup(build) {
    build.onResolve({ filter: /^ajv$/ }, () => ({ path: "ajv", namespace: "precompiled" }));
    build.onLoad({ filter: /^ajv$/, namespace: "precompiled" }, () => ({
      contents: standIn(),
      resolveDir: process.cwd(),
    }));
  },
};
