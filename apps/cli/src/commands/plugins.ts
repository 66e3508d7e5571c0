import type { Plugin, Registry } from "@headrace/core";
import { studySchema } from "@headrace/study";
import { loadRegistry } from "@headrace/study/node";
import type { Command } from "commander";
import { loadOptions, openRegistry } from "../files";
import { type JsonFlag, type PluginFlags, withJson, withPlugins } from "../options";
import { paragraphs, table } from "../print/text";
import { print, printJson } from "../terminal";

const withOptionalStudy = (command: Command): Command =>
  withPlugins(command).argument("[study]", "also load this study's plugins");

async function registryFor(file: string | undefined, flags: PluginFlags): Promise<Registry> {
  return file === undefined ? openRegistry(flags) : loadRegistry(file, await loadOptions(file, flags));
}

function describePlugin({ kind, name, description, options }: Plugin): string {
  const rows = Object.entries(options?.properties ?? {}).map(([option, given]) => {
    const schema = typeof given === "object" ? given : {};
    const notes = [
      schema.description,
      Array.isArray(schema.enum) && `One of: ${schema.enum.join(", ")}.`,
      schema.default !== undefined && `Default: ${JSON.stringify(schema.default)}.`,
    ];
    return [`  ${option}${options?.required?.includes(option) ? " (required)" : ""}`, notes.filter(Boolean).join(" ")];
  });
  return [`${kind} ${name}: ${description}`, table(rows, "ll")].filter(Boolean).join("\n");
}

export function addPlugins(program: Command): void {
  withJson(withOptionalStudy(program.command("plugins")))
    .description("list the plugins and their options")
    .action(async (file: string | undefined, flags: PluginFlags & JsonFlag) => {
      const plugins = (await registryFor(file, flags)).plugins.toSorted(
        (a, b) => Number(a.kind > b.kind) - Number(a.kind < b.kind),
      );
      if (flags.json)
        printJson(
          plugins.map(({ kind, name, apiVersion, description, options }) => ({
            kind,
            name,
            apiVersion,
            description,
            options,
          })),
        );
      else print(paragraphs(...plugins.map(describePlugin)));
    });
}

export function addSchema(program: Command): void {
  withOptionalStudy(program.command("schema"))
    .description("print the JSON Schema of a study file, for an editor")
    .action(async (file: string | undefined, flags: PluginFlags) =>
      printJson(studySchema(await registryFor(file, flags))),
    );
}
