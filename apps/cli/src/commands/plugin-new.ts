import type { PluginKind } from "@headrace/core";
import { type Command, Option } from "commander";
import { print } from "../terminal";

const KINDS = Object.keys({
  constraint: true,
  criterion: true,
  production: true,
  gain: true,
  evaporation: true,
  "final-value": true,
  risk: true,
  solver: true,
  information: true,
  memory: true,
  market: true,
} satisfies Record<PluginKind, true>);

export function addPluginNew(program: Command): void {
  program
    .command("plugin")
    .description("start a plugin of your own: `plugin new NAME`")
    .command("new")
    .description("write a plugin that works, to edit; it never overwrites")
    .argument("<name>", "a package, such as dry-spells or @team/dry-spells, or one file, ending in .mjs or .ts")
    .addOption(new Option("--kind <kind>", "what the plugin is").choices(KINDS).default("constraint"))
    .option("--packages <folder>", "install Headrace's packages from these tarballs, made by `npm run pack`")
    .option("--no-packages", "depend on version ranges, for your own registry")
    .action(async (name: string, { kind, packages }: { kind: PluginKind; packages?: string | false }) => {
      const { scaffold } = await import("../scaffold/write");
      print(await scaffold(name, kind, packages));
    });
}
