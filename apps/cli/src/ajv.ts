// A file of its own in the bundle, which the stand-in of precompile.ts loads when it needs to.
export { Ajv } from "ajv/dist/ajv.js";
