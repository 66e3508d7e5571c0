// Ajv takes longer to load and to compile the study's schema than the solver takes on a lake. So the bundle gets a
// stand-in for it, which holds ajv's own output for the standard plugins and loads the real one for any other schema.
import { createRequire } from "node:module";
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { studySchema } from "@headrace/study";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import type { Options } from "tsup";
import ajvOptions from "../../packages/study/src/schema/ajv-options.json";

function standIn(): string {
  const schema = studySchema(createRegistry(standardPlugins));
  const ajv = new Ajv({ ...ajvOptions, code: { source: true } });
  return `
    const precompiled = (module = {}) => { ${standalone(ajv, ajv.compile(schema))}; return module.exports; };
    export class Ajv {
      constructor(options) { this.options = options; }
      compile(schema) {
        if (JSON.stringify(schema) === ${JSON.stringify(JSON.stringify(schema))}) return precompiled();
        return new (require(${JSON.stringify(createRequire(import.meta.url).resolve("ajv"))}).Ajv)(this.options).compile(schema);
      }
    }`.replace('"use strict";', "");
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
