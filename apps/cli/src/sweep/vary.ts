import { HeadraceError } from "@headrace/core";
import type { Variation } from "@headrace/sweep";
import { isScalar, isSeq, parseDocument, visit } from "yaml";
import { parseSeries } from "../series";

const RANGE = /^[-+.\d][-+.\de]*(:[-+.\de]*)+$/i;

/** "path=a,b,c". The values are the entries of a YAML list, and an unquoted from:to:step stands for its numbers. */
export function parseVariation(setting: string): Variation {
  const refuse = (message: string): never => {
    throw new HeadraceError("invalid", [{ file: `--vary ${setting}`, message }]);
  };
  const [, path, text] = /^([^=]*)=(.*\S.*)$/s.exec(setting) ?? [];
  if (!path || path.split(".").includes(""))
    refuse("Write it as path=a,b,c or path=from:to:step, such as constraints.0.probability=0.8:0.95:0.05.");
  const document = parseDocument(`[${text}]`, { prettyErrors: false, logLevel: "error" });
  const { contents, errors } = document;
  if (errors.length > 0 || !isSeq(contents))
    return refuse(`The values are not YAML with commas between: ${errors[0]?.message ?? "a bracket is astray"}.`);
  visit(document, {
    Scalar(_, { value }) {
      if (typeof value === "number" && !Number.isFinite(value)) refuse("Give finite numbers.");
    },
    Alias: () => refuse("Write each value out, with no alias. Quote text that starts with an asterisk."),
  });
  const values = contents.items.flatMap((item) => {
    if (!(isScalar(item) && item.type === "PLAIN" && RANGE.test(`${item.value}`))) return [item.toJSON()];
    try {
      return parseSeries(`${item.value}`);
    } catch (error) {
      return refuse((error as Error).message);
    }
  });
  return { path, values };
}
